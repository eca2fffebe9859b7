"""The audit: read a script, run it in its own R process, replay its calls, print the verdicts."""
