"""The default seeded method: one ranking, and the places where it may end. docs/methods.md explains the design.

A query goes through the files in this order:

1. `by_links` or `by_audience` cut a `region` out of the data around the seeds.
2. `nearness` measures how near each of its accounts is to each seed.
3. `ranking` orders them, and then again by whom each is tied to. `shares` gives unrelated seeds their turn.
4. `sizes` finds where along that order the community ends. `first_ranking` joins these four steps.
5. `method` gives that ranking with its `first_confidence`, or hands it to `explorer.learning` as the prior.
"""
