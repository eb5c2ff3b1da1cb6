"""What a picture of a decision tree needs to say, in an experiment and in Visualize."""

DCT_NODES = (
    "A node asks about an electrode's greatest (max), least (min) or mean DCT coefficient, not about its voltage."
)
ONE_LEAF = (
    "The tree is a single leaf: no question that it tried did better on unseen trials than always answering with "
    "the commonest class, so all were pruned away."
)
