"""Where results and networks are kept between requests."""
