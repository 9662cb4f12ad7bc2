"""Storage: the log, snapshots and read models, on SQLite or PostgreSQL."""
