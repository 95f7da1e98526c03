"""How settings are declared, those that pages share, and their form in a link."""
