"""Work that outlasts a reply: simulations, and slow tasks such as laying out a network."""
