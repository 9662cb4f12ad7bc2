"""The pages of the console. The `router` of each module here is found automatically."""
