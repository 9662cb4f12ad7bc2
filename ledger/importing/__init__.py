"""Recording inputs: from rows to events, all or none."""
