"""All that is recorded: inputs, documents, and the envelope around them."""
