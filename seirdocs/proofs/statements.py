"""The statements that can be decided, and what each means."""

POSITIVE = "positive"
BOUNDED = "bounded"
WELL_POSED = "solution exists and is unique"
COOPERATIVE = "cooperative"
FREE_LOCAL = "disease-free locally stable"
FREE_GLOBAL = "disease-free globally stable"
FREE_UNSTABLE = "disease-free unstable"
DIES_OUT = "disease dies out"
NO_ENDEMIC = "no endemic"
EXISTS = "endemic exists"
UNIQUE = "endemic unique"
ENDEMIC_LOCAL = "endemic locally stable"
ENDEMIC_GLOBAL = "endemic globally stable"

STATEMENTS = {
    POSITIVE: "solutions that start non-negative stay non-negative",
    BOUNDED: "every non-negative solution stays in a bounded invariant region",
    WELL_POSED: "each non-negative start has exactly one solution, which exists for all time",
    COOPERATIVE: "no rate falls when another state rises",
    FREE_LOCAL: "the disease-free equilibrium is locally asymptotically stable",
    FREE_GLOBAL: "the disease-free equilibrium is stable and attracts every positive solution",
    FREE_UNSTABLE: "the disease-free equilibrium is unstable",
    DIES_OUT: "every infected compartment tends to zero",
    NO_ENDEMIC: "there is no endemic equilibrium",
    EXISTS: "there is an endemic equilibrium",
    UNIQUE: "there is exactly one endemic equilibrium",
    ENDEMIC_LOCAL: "an endemic equilibrium exists, and each one is locally asymptotically stable",
    ENDEMIC_GLOBAL: "one endemic equilibrium is stable and attracts every positive solution",
}
"""Each statement's name, and what it says of every admissible choice that satisfies `when`."""

ABOUT_SOLUTIONS = (POSITIVE, BOUNDED, WELL_POSED, COOPERATIVE)
"""These need neither infected compartments nor equations that are constant in time."""

ASSERT_ENDEMIC = (EXISTS, UNIQUE, ENDEMIC_LOCAL, ENDEMIC_GLOBAL)
