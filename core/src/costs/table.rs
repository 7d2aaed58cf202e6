//! Every cost that enters an estimate, on one Zen 4 core. No result depends on them, but plans do.
//!
//! A row has a name, a value, a unit, and what it is the cost of. Three values are for the portable kernel, AVX2 and
//! AVX-512. `docs/development.md` says how to measure them.

super::groups! {
    cutspace {
        INPUT = 40.0 ns        "Setting up one input of a factor.";
        PIECE = 200.0 ns       "A piece, whatever its length.";
        COEFFICIENT = 30.0 ns  "Making a big integer of one coefficient of a piece.";
        STRIDE = 5.0 ns        "More for a coefficient, for each unit of the weights' common divisor.";

        // Expanding products.
        WORD_ADDITION = 0.35 ns     "Adding coefficients of under 64 bits.";
        DOUBLE_ADDITION = 0.7 ns    "Adding coefficients of under 128 bits.";
        BIG_ADDITION = 5.0 ns       "Adding longer ones.";
        BIG_ADDITION_BITS = 1.0 ns  "More for that, for each 300 bits.";
        PRODUCT = 30.0 ns           "Starting a product of binomials.";
        BINOMIAL = 22.0 times       "Starting on one binomial, against an addition.";
        DIRECT_FACTOR = 2.0 ns      "Evaluating a factor for one subset, without tables.";
        SIGNATURE = 70.0 ns         "Decoding a signature, to expand it.";

        // Gathering the totals.
        LISTED_SUBSET = 0.6 ns  "The signature of one subset, without classes.";
        ARRAY_ADD = 0.6 ns      "Adding a count to totals in an array.";
        ARRAY_SCAN = 0.5 ns     "Scanning a cell of that array.";
        HASH_ADD = 2.5 ns       "Adding a count to totals in a hash table.";
        HASH_MISS = 2.5 times   "A cache miss there, against one in an array.";
        HASH_SCAN = 40.0 ns     "Taking a signature out of that table.";
        L1_MISS = 0.4 ns        "More for a random update beyond the first cache.";
        L2_MISS = 1.5 ns        "More again beyond the second.";
        L3_MISS = 4.0 ns        "More again beyond the third.";
        L1_SIZE = 32e3 bytes    "What the first cache holds.";
        L2_SIZE = 1e6 bytes     "What the second holds.";
        L3_SIZE = 2e7 bytes     "What the third holds.";

        // Tallying the sides of a split.
        CLASS = 8.0 ns                     "One class in one slice.";
        TALLY_SCAN = 0.06 ns               "Scanning a counter of a tally.";
        TALLY_FOUND = 3.0 ns               "Collecting one that is not zero.";
        TALLY_CELL = 2.0 ns                "Setting up a counter.";
        ROW_FILL = 0.5 ns                  "Filling one lane of a row of keys.";
        ROW_BYTE = 0.016, 0.008, 0.005 ns  "Trading one byte of a row of keys.";
        WIDE_KEY = 0.45 ns                 "Counting a key of two or four bytes.";
        BLOCK = 20.0 ns                    "A block of keys.";
        BLOCK_INPUT = 2.0 ns               "More for a block, for each input of the variable that flips.";
    }

    enumerate {
        START = 1000.0 ns      "Making a worker.";
        TABLE_BYTE = 0.125 ns  "Filling a byte of its tables.";
        PIECE = 100.0 ns       "A piece, whatever its length.";
        WEIGHT = 30.0 ns       "Making a big integer of one count of a piece.";
    }

    frontier {
        PIECE = 3000.0 ns      "Setting up a piece of a sweep.";
        PIECE_EDGE = 150.0 ns  "More for that, for each edge.";
        TRIED_PIECE = 2e4 ns   "Setting up the one piece of a sweep whose states were listed in a trial.";
        FRESH_BYTE = 0.6 ns    "Touching a byte for the first time.";

        // Lists and programs.
        MOVE = 60.0 ns                    "One move, on a list or in writing a program.";
        STATE = 6.0 ns                    "One state in a move.";
        STATE_WORD = 1.5 ns               "Each further word of its bits.";
        CACHED_STATES = 1e4 states        "The length from which a list runs out of cache.";
        UNCACHED_LIST = 2.0 times         "A move on a longer list, against one in cache.";
        LIST_TRANSFERS = 0.1 share        "The moves in which a list's values are loaded and stored.";
        OPENING_OPERATIONS = 0.1 share    "The states that take an operation, in a move that only opens a vertex.";
        BRANCHING_OPERATIONS = 0.3 share  "The same in any other move.";

        // Arrays.
        PHASE = 4000.0 ns        "One phase on an array.";
        COLUMN = 30.0 ns         "Finding one column of it.";
        IDLE_LANES = 0.1 share   "What part-filled tiles waste of an operation on all lanes, for each row and move.";
        SINGLE_LANE = 1.4 times  "Long values in one lane, which the caches serve less well.";

        // Digits and residues.
        ADDITION = 0.35, 0.22, 0.2 ns  "Adding a digit.";
        TRANSFER = 0.8, 0.6, 0.5 ns    "Loading or storing a digit, with no carry.";
        WEIGHT = 0.1 ns                "More for an addition, if the digit is multiplied by a weight.";
        CARRY = 1.2 ns                 "Settling the carries of a digit.";
        LONG_BITS = 200.0 bits         "The length of a value from which carries go one by one.";
        LONG_TRANSFER = 1.5 times      "A transfer in such a value, against one with no carry.";
        RESIDUE_ADDITION = 1.3 times   "Adding a residue, against a digit.";
        RESIDUE_TRANSFER = 2.0 times   "Loading or storing a residue, against a digit.";
        RESIDUE_PRODUCT = 1.0 ns       "More for an addition, if the residue is multiplied.";

        // Channels, of sweeps and of joins.
        PRIME = 50e3 ns         "Finding a prime for a sweep, and its root.";
        INTERPOLATION = 3.0 ns  "Interpolating one coefficient from one channel.";
        LIFT = 60.0 ns          "Lifting one coefficient by one prime.";
        LIFT_WORD = 3.0 ns      "More for that, for each word of the result.";

        // Joins. A plane is a vector of channels, or one channel in a word.
        SMALL_PRIME = 3e3 ns                 "Finding a prime for joins.";
        CHANNEL = 300.0 ns                   "Finding a channel's point and its inverse.";
        LAYOUT = 300.0 ns                    "Laying out a piece, for each edge.";
        LEAF = 60.0 ns                       "Setting up a leaf.";
        LEAF_ENTRIES = 10.0 times            "A plane of a leaf, against one of an entry.";
        JOIN = 300.0 ns                      "Setting up a join.";
        LOOKUP = 5.0 ns                      "One entry of a join's look-ups.";
        TILE = 60.0 ns                       "Setting up a tile.";
        ROW = 3.0 ns                         "Setting up a row of a tile.";
        TERM = 4.0 ns                        "Setting up a term of a tile.";
        PLACE = 1.5 ns                       "Finding the place of one factor.";
        ENTRY = 4.0, 2.0, 2.5 ns             "Writing a plane of an entry.";
        LONE_PRODUCT = 1.2, 1.1, 1.3 ns      "A product of planes by itself.";
        BLOCKED_PRODUCT = 0.8, 0.4, 0.55 ns  "A product of planes in a block.";
        WORD_ENTRY = 7.0 ns                  "Writing an entry, in single words.";
        WORD_LONE_PRODUCT = 1.2 ns           "A product of words by itself.";
        WORD_BLOCKED_PRODUCT = 1.2 ns        "A product of words in a block.";
        MISS = 7.0 ns                        "Fetching an entry from a table that is out of cache.";
        CACHED_ENTRIES = 3e5 entries         "The size from which a table is wholly so.";
        CACHED_JOINS = 4e6 bytes             "The size from which a pass runs out of cache.";
        UNCACHED_JOINS = 1.15 times          "A plane of such a pass, against one in cache.";
    }

    hafnian {
        RING = 900.0 ns                         "Setting up a ring.";
        WRAPPING_PRODUCT = 0.75, 0.4, 0.35 ns   "A product of vectors modulo 2^64.";
        WRAPPING_STORE = 1.0, 1.0, 1.0 ns       "Storing a coefficient there.";
        MONTGOMERY_PRODUCT = 0.8, 0.2, 0.35 ns  "A product of vectors modulo an odd number below 2^28.";
        MONTGOMERY_STORE = 3.0, 1.3, 1.7 ns     "Reducing and storing a coefficient there.";
        REAL_PRODUCT = 6.0, 1.3, 1.3 ns         "A product of vectors of reals.";
        REAL_STORE = 3.0, 1.5, 1.5 ns           "Reducing and storing a coefficient there.";
        WORD_PRODUCT = 0.45 ns                  "A product of single words.";
        WORD_STORE = 3.0 ns                     "Dividing and storing a coefficient there.";
    }

    macwilliams {
        TURN = 60.0 ns          "One turn of a Krawtchouk recurrence.";
        TURN_BITS = 1.0 ns      "More for that, for each 10 bits.";
        ADDITION = 10.0 ns      "One addition in a Taylor shift.";
        ADDITION_BITS = 1.0 ns  "More for that, for each 100 bits.";
    }

    planar {
        PASS = 1000.0 ns                  "Starting an elimination for one vector of primes.";
        LIFT = 400.0 ns                   "Lifting a residue.";
        LIFT_BIT = 0.125 ns               "More for that, for each bit of the result.";
        FRONT = 100.0, 150.0, 150.0 ns    "Setting up a front.";
        ENTRY = 4.0, 2.0, 3.0 ns          "Clearing an entry, writing it out and adding it to a parent.";
        LINE = 7.0, 4.0, 6.0 ns           "An entry in the row or column of a pivot.";
        PRODUCT = 1.0, 0.25, 0.45 ns      "A product of vectors.";
        INVERSE = 140.0, 110.0, 120.0 ns  "Inverting a pivot.";

        // The same for one prime of any size.
        WORD_FRONT = 150.0 ns    "Setting up a front.";
        WORD_ENTRY = 3.0 ns      "Clearing an entry, writing it out and adding it to a parent.";
        WORD_LINE = 9.0 ns       "An entry in the row or column of a pivot.";
        WORD_PRODUCT = 0.8 ns    "A product of words.";
        WORD_INVERSE = 300.0 ns  "Inverting a pivot.";
    }

    sieve {
        START = 1500.0 ns  "Making a worker, and turning its sum into a result.";

        // Glynn's exact sum: on the portable kernel in words, and else on vectors.
        PACKED_COLUMN = 0.15 ns                    "One column of a term in words, if the matrix has a packing.";
        PACKED_PRODUCT = 0.8 ns                    "A product of limbs there.";
        PACKED_INSTRUCTION = 0.0, 0.025, 0.021 ns  "One instruction of a packing on vectors, for each term.";
        WIDE_COLUMN = 2.5 ns                       "One column of a term in words, without a packing.";
        WIDE_PRODUCT = 0.7 ns                      "A product of limbs there.";
        WIDE_VECTOR_PRODUCT = 0.0, 0.22, 0.19 ns   "A product of limbs on vectors, without a packing.";
        WIDE_VECTOR_COLUMN = 2.0 times             "One column there, against such a product.";

        // Glynn's sum modulo one number.
        RESIDUE_PRODUCT = 1.3, 0.17, 0.17 ns  "A modular product in one term.";
        PAIR_PRODUCT = 1.5, 0.17, 0.16 ns     "A pair of columns in one term of a square matrix.";
        PAIR_TABLE = 6000.0 times             "Filling the table of a pair, against that.";
        RUN_COLUMN = 40.0 ns                  "Setting up a column for a run of terms.";
        RUN_ENTRY = 2.0 ns                    "More for that, for each row.";
        PRIME = 12_000.0 ns                   "Finding a prime, and lifting a residue by it.";

        // The sieve.
        TABLE_COLUMN = 600.0 ns                 "Building the tables of one column.";
        BRANCH = 10.0 ns                        "Testing a subset of the rows outside a tile.";
        TILE = 20.0 ns                          "Entering a tile.";
        BLOCK_COLUMN = 3.1, 1.05, 0.7 ns        "Sieving a block by one column.";
        MIXED_COLUMN = 10.0, 4.0, 3.8 ns        "More for a column that takes a load for every line.";
        SURVIVOR_COLUMN = 0.43, 0.074, 0.06 ns  "One factor of a term that survives.";
        GROUPED_COLUMN = 5.0 ns                 "Grouping one column, in a tile with a survivor.";
        LAST_BATCH = 32.0 times                 "The last, part-filled batch of such a tile, against a survivor.";
    }

    twins {
        START = 2000.0 ns           "Making a worker.";
        BINOMIAL = 5.0 times        "A binomial coefficient for one vector of primes, against a product.";
        BINOMIAL_PRIME = 5.0 ns     "More for that, for each prime.";
        TERM = 10.0 ns              "Stepping to the next term.";
        COLUMN = 1.2 ns             "Updating one column sum.";
        PRODUCT = 4.0, 2.6, 3.0 ns  "A modular product of vectors.";
        WORD_PRODUCT = 8.0 ns       "A modular product of words, by division.";
        LIFT = 600.0 ns             "Lifting a residue.";
        LIFT_PRIME = 10.0 ns        "More for that, for each prime of the result.";
    }

    wide {
        RESIDUE_BIT = 0.12 ns  "Taking the residue of a long weight, for each of its bits.";
        LIFT_BIT = 0.125 ns    "Lifting a residue, for each bit of the result.";
    }

    weights {
        PLANE = 0.07, 0.025, 0.012 ns               "Counting the ones in one byte of a codeword.";
        BLOCK = 20.0 ns                             "A block of codewords.";
        BLOCK_PLANE = 3.0 ns                        "More for a block, for each byte of a codeword.";
        WIDE_KEY = 0.6 ns                           "Counting a weight that may pass a byte.";
        BYTE_KEY = 0.006 ns                         "Counting a key of one byte, whatever the range of its block.";
        BYTE_COMPARISON = 0.009, 0.0045, 0.0012 ns  "Comparing it with one value of that range.";
        BYTE_VALUE = 0.8 ns                         "Summing the matches of one value in a block.";
        LONE_BYTE_KEY = 0.5 ns                      "Counting it by itself instead.";
    }
}
