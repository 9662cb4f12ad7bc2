"""The pages of the console. Each module holds one router."""
