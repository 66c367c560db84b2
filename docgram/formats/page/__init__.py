"""PAGE XML, from 2010 to 2019."""
