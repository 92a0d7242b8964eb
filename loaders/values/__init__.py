"""The third stage of a load: columns of text become typed values in our units."""
