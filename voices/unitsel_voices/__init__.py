"""The voices that come with unitsel."""
