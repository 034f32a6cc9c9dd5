"""The commands of `unitsel`."""
