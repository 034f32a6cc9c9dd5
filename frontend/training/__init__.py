"""Scripts that fit the Polish front end's learnt tables. They need the extra `training`."""
