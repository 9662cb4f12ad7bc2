"""Trust in the log: verifying it, rebuilding from it, copying it, and erasing beside it."""
