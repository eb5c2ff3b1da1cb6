"""A sitting with one participant: where it stands, who may change that, and what comes next."""
