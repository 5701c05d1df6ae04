"""Schools, the people in them, and the links by which they get in."""
