"""The learner, which Map and Friends share: from a first ranking and a user's answers to each account's chance.

docs/methods.md explains the design. In the order of use:

1. `embeddings` and `columns` turn links and attributes into views: a vector for each account. `accounts` keeps them.
2. `measuring` compares accounts with the labelled ones in each view.
3. `model` fits a Gaussian process to the answers, by `classifier`, with the first ranking as its prior.
4. `posterior` applies it to the likely accounts. `questions` and `reasons` read from that what to ask, and why.
"""
