"""Statistical routines that several sciences share."""
