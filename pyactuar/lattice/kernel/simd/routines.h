/* Every inner loop, for the instruction set that includes this file. */
#include "arrays.h"
#include "dense.h"
#include "near.h"
#include "transform.h"
#include "spectra.h"

const Routines ROUTINES = {
    .name = NAME,
    .lanes = LANES,
    .near = NEAR,
    .summarise = summarise,
    .next_point = next_point,
    .rescale = rescale,
    .add_scaled = add_scaled,
    .weigh = weigh,
    .add_dense = add_dense,
    .arrange = arrange,
    .solve = solve,
    .prime = prime,
    .forward = forward,
    .inverse = inverse,
    .multiply = multiply,
};
