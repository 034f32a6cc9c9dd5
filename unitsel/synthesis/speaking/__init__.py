"""The second step: from one passage to its sound and marks, in any worker."""
