"""One module for each subject. Every `Commands` at the top of one becomes part of the command."""
