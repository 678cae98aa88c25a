"""One archive of the database and the stored files, which either size of installation writes and reads."""
