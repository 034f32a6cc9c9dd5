"""The two ways from phones to sound, behind one protocol."""
