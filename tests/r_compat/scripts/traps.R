n <- 5
-1:n
1:n - 1
1:(n - 1)
-2^2
7 %/% -2; -7 %% 3; 5.5 %% 2
x <- c(10, 20, 30, 40, 50, 60)
x[-1]; x[-c(1, 6)]; x[-length(x)]; x[0]; x[8]
x[c(TRUE, FALSE)]
x + c(1, 2)
y <- x
y[2] <- 0
x
z <- 1:4
z[2] <- 2.5
z[7] <- 1
z
bump <- function(v) { v[1] <- v[1] + 1; v }
bump(x); x
total <- 0
add <- function(amount) { total <<- total + amount; invisible(total) }
add(3); add(4)
shadow <- function() { n <- n + 1; n }
shadow(); n
round(c(0.5, 1.5, 2.5, -0.5))
TRUE + TRUE
(x > 20) + (x > 40)
c <- 3
c(c, c)
k <- 0
for (i in 1:k) print(i)
2^(-(1:3))
prod(1:25)
1 / k
as.integer(-2.7)
!x > 30
