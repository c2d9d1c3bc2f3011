"""Made-up bios for the generated network. Like real ones, they tell something of an account, but not always."""

from collections.abc import Sequence

import numpy as np

_WORDS = {
    "Jazz": "saxophones, bebop, improvisation, swing, vinyl",
    "Opera": "arias, sopranos, librettos, Verdi, concerts",
    "Techno": "synthesisers, raves, drum machines, remixes, vinyl",
    "Folk": "fiddles, ballads, banjos, ceilidhs, concerts",
    "Punk": "zines, mosh pits, basement gigs, power chords, vinyl",
    "Cycling": "gravel rides, pelotons, derailleurs, velodromes, training",
    "Tennis": "backhands, clay courts, rackets, tiebreaks, training",
    "Rugby": "scrums, lineouts, sevens, tackles, training",
    "Rowing": "regattas, sculling, oars, coxing, training",
    "Climbing": "bouldering, crags, belays, chalk, mountains",
    "Astronomy": "telescopes, nebulae, comets, exoplanets, research",
    "Genetics": "genomes, alleles, sequencing, fruit flies, research",
    "Geology": "fossils, basalt, tectonics, minerals, mountains",
    "Physics": "quarks, lasers, entropy, relativity, research",
    "Ecology": "wetlands, pollinators, rewilding, food webs, research",
    "Baking": "sourdough, croissants, rye, pastry, recipes",
    "Coffee": "espresso, roasting, grinders, cold brew, tasting",
    "Ramen": "noodles, broth, miso, tonkotsu, recipes",
    "Cheese": "cheddar, rinds, curds, gouda, tasting",
    "Barbecue": "brisket, smokers, charcoal, ribs, recipes",
    "Robotics": "servos, lidar, grippers, drones, soldering",
    "Linux": "kernels, distros, shells, tiling windows, open source",
    "Database": "SQL, indexes, replication, query plans, open source",
    "Gadget": "unboxings, wearables, batteries, teardowns, soldering",
    "Compiler": "parsers, type systems, bytecode, linkers, open source",
    "Poetry": "sonnets, haiku, chapbooks, free verse, festivals",
    "Cinema": "film noir, matinees, directors, subtitles, festivals",
    "Ballet": "pointe shoes, pirouettes, choreography, barre, festivals",
    "Sculpture": "bronze, marble, clay, chisels, galleries",
    "Comics": "panels, inking, manga, speech bubbles, galleries",
    "Hiking": "trails, ridges, boots, switchbacks, mountains",
    "Sailing": "dinghies, spinnakers, tides, knots, regattas",
    "Birding": "warblers, binoculars, migration, owls, wetlands",
    "Camping": "tents, campfires, hammocks, stoves, trails",
    "Garden": "compost, seedlings, dahlias, allotments, pollinators",
    "Chess": "gambits, endgames, blitz, rooks, tournaments",
    "Arcade": "pinball, joysticks, high scores, cabinets, pixels",
    "Puzzle": "crosswords, sudoku, jigsaws, riddles, tournaments",
    "Tabletop": "dice, meeples, campaigns, miniatures, conventions",
    "Esports": "ranked ladders, streams, scrims, speedruns, tournaments",
}
_OPENINGS = ("Into", "Mostly", "Here for", "Notes on", "Thinking about", "Ask me about")
_EVERYDAY = ("weekends", "good company", "long walks", "the news", "travel", "cats", "dogs", "small things")
_ENDINGS = ("", "", "", " Views our own.", " New posts every week.", " Say hello!", " Run by volunteers.")
_WITHOUT_BIO = 0.15


def generated_bios(subtopics: Sequence[str], hobbies: Sequence[str], random: np.random.Generator) -> list[str | None]:
    """Each names three things: mostly of the account's own subtopic, and otherwise of its hobby or of daily life."""
    words = {subtopic: own.split(", ") for subtopic, own in _WORDS.items()}
    sources = random.choice(3, (len(subtopics), 3), p=[0.55, 0.2, 0.25]).tolist()
    picks, is_blank = random.integers(840, size=(len(subtopics), 3)).tolist(), random.random(len(subtopics))
    bios: list[str | None] = []
    for subtopic, hobby, own_sources, (first, opening, ending) in zip(subtopics, hobbies, sources, picks, strict=True):
        pools = [(words[subtopic], words[hobby], _EVERYDAY)[source] for source in own_sources]
        one, two, three = (pool[(first + at) % len(pool)] for at, pool in enumerate(pools))
        bios.append(
            f"{_OPENINGS[opening % len(_OPENINGS)]} {one}, {two} and {three}.{_ENDINGS[ending % len(_ENDINGS)]}"
        )
    return [None if chance < _WITHOUT_BIO else bio for bio, chance in zip(bios, is_blank, strict=True)]
