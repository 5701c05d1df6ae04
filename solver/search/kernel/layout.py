"""The flat arrays that hold a problem and a timetable, and the meaning of their columns.

`x_first` marks ranges: item i owns `x[x_first[i]:x_first[i + 1]]`. A set of slots is `WORDS`
64-bit words. A block is the pieces that always move together. A family is the blocks that one
freely cut course may use, or else a single block.
"""

INT32 = """
    cell_price saved_cell pair_cost slot_map member places
    piece event_piece_first event_track_first event_track event_times event_need_first
    event_rule_first event_rule event_pick_rule_first event_pick_rule
    block_piece_first block_piece block_family family domain_of domain_slot_first domain_slot
    need candidate group_need_first group_need pick
    pick_track_first pick_track pick_rule_first pick_rule
    track track_rule_first track_rule track_event_first track_event
    rule data rule_event_first rule_event window_slot_first window_slot window_run_first
    best_piece best_pick old_pick touched changed dirty_track dirty_rule queue
    broken order
""".split()  # noqa: SIM905
INT64 = """
    now cell saved mask old_mask
    domain_mask closed_mask window_mask window_run work total best_total
    price base_price weight signature deviation guided new_deviation new_guided
    piece_stamp block_stamp rule_stamp seen_stamp track_changes log_chance crowd blocker score
""".split()  # noqa: SIM905
FIELDS = (*INT32, *INT64)

NONE = -1
LOTS = 1 << 28
REFUSED = 1 << 60

# `now`: sizes, counters, and from NOISE on the fields of `local.settings.Settings`.
(
    SLOTS, WORDS, PIECES, BLOCKS, TRACKS, RULES, RESOURCES, LEVELS,
    RANDOM, STAMP, SEEN, TOUCHED, CHANGED, DIRTY_TRACKS, DIRTY_RULES, SAVED, QUEUED,
    CLASH_DELTA, GIVE_UP, GUIDE, BROKEN_MUSTS, BROKEN_WISHES, WITH_WISHES, HAS_BEST, BESTS, TRIES,
    VALID_TRIES, EFFORT, TEMPERATURE,
    NOISE, BUMP, WISH_BUMP, RAISE_EVERY, EASE_EVERY, MUST_FOCUS, WISH_FOCUS, FOCUS_LEVEL,
    FIRM_LEVELS, AIMED, CHAIN, PUSH_PAIRS, UP_TO_PLAIN, UP_TO_SWAP, UP_TO_EJECTION,
    NOW,
) = range(45)  # fmt: skip

# `cell`: one word for each track and slot. From the lowest bit up it holds the load, whether the
# move has put its old value in `saved`, and the sum of the pieces' numbers.
WHO_SHIFT = 25
IS_SAVED = 1 << WHO_SHIFT - 1
LOAD_BITS = IS_SAVED - 1
AT_ONCE = 8  # cells in a vector; the arrays go on for so many past the last

# `piece`.
EVENT, LENGTH, START, BLOCK, MAP, PICKS, OLD_LENGTH, OLD_START, IS_CHANGED, PIECE = range(10)

# `track`. CLASHES marks one whose capacity is a must; its cells have prices.
(
    CAPACITY, CLASHES, OVER, STARTS_ONLY, SEES_LOAD, PLACE_MAP, FILTER, FIRST_WISH, BASE_PRICE,
    TRACK,
) = range(10)  # fmt: skip

# `family`.
FIRST_BLOCK, END_BLOCK, DOMAINS, LONGEST, MAY_WAIT, FAMILY = range(6)

# `need`. Its candidates are in order of cost; the first CHEAPEST cost the same.
NEED_EVENT, FIRST_CANDIDATE, CANDIDATES, CHEAPEST, ALLOWED, RATE, GROUP, TIED, NEED = range(9)

# `rule`. LEVEL is 0 for a must, and AT is its place in `broken`.
KIND, ON, ALSO, FIRST, END, LEAST, MOST, EXTRA, SHAPE, LEVEL, AT, RULE = range(12)
LINEAR, QUADRATIC, STEP = range(3)
(
    CLASH, BUSY_COUNT, LOAD_COUNT, IN_USE, GAPS, LATE_STARTS, RUNS, SPAN, REST, AFTER, WAIT,
    MOVES,
    TIME_COST, UNPLACED, PAIRS, LINK, ORDER, CUT,
    PICK_COST, SAMENESS, WORKLOAD,
) = range(21)  # fmt: skip

UNIT = 4  # a deviation of 1 in the finer measure that guides the search
LONGEST_CHAIN = 24
CHANCES = 4096  # the size of `log_chance`

# What the entry point can be asked to do.
RESTORE, CONSTRUCT, ANNEAL = range(3)
