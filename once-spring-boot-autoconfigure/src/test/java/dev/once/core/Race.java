package dev.once.core;

import dev.once.core.store.Policy;

/** What a few threads do at once, and what must hold however their steps interleave. */
enum Race {
    CALLERS_OF_ONE_KEY_SHARE_ONE_RUN {
        @Override
        int play(Rig rig, int thread) {
            return rig.get();
        }

        @Override
        boolean holds(Rig rig, int[] seen) {
            return seen[0] == 1 && seen[1] == 1 && rig.runs.get() == 1 && rig.countedCalls() == 2;
        }
    },

    FLUSH_BEATS_A_RUN_THAT_BEGAN_BEFORE_IT {
        @Override
        int play(Rig rig, int thread) {
            if (thread == 1) {
                rig.version.set(2);
                rig.flush();
            }
            return rig.get();
        }
    },

    FLUSH_OF_ONE_KEY_BEATS_A_RUN_THAT_BEGAN_BEFORE_IT {
        @Override
        int play(Rig rig, int thread) {
            if (thread == 1) {
                rig.version.set(2);
                rig.forget();
            }
            return rig.get();
        }
    },

    RUN_DURING_A_FLUSH_KEEPS_NOTHING_FROM_A_METHOD_YET_TO_BE_CLEARED {
        @Override
        Rig prepare() {
            return outdated(Rig.PLAIN);
        }

        @Override
        int play(Rig rig, int thread) {
            if (thread == 1) {
                rig.flushBothMethods();
            }
            return rig.getThroughStandalone();
        }

        @Override
        boolean holds(Rig rig, int[] seen) {
            return seen[1] == 2 && rig.getThroughStandalone() == 2;
        }
    },

    FLUSH_BETWEEN_AN_INNER_READ_AND_THE_OUTER_STORE_WINS {
        @Override
        Rig prepare() {
            return outdated(Rig.PLAIN);
        }

        @Override
        int play(Rig rig, int thread) {
            if (thread == 1) {
                rig.forget();
            }
            return rig.getThroughOuter();
        }
    },

    WAITER_WITH_ANOTHER_USER_GETS_ITS_OWN_RESULT {
        @Override
        int play(Rig rig, int thread) {
            return rig.getAs(thread + 1);
        }

        @Override
        boolean holds(Rig rig, int[] seen) {
            return seen[0] == 1 && seen[1] == 2 && rig.getAs(1) == 1 && rig.getAs(2) == 2 && rig.getAs(3) == 3;
        }
    },

    DISABLED_METHOD_READS_NOTHING {
        @Override
        int play(Rig rig, int thread) {
            if (thread == 1) {
                rig.setEnabled(false);
                rig.version.set(2);
            }
            return rig.get();
        }
    },

    RUN_THAT_ENDS_WHILE_DISABLED_STORES_NOTHING {
        @Override
        int play(Rig rig, int thread) {
            if (thread == 0) {
                return rig.get();
            }
            rig.setEnabled(false);
            return rig.version.incrementAndGet();
        }

        /** Version 2 existed only while the method was disabled. */
        @Override
        boolean holds(Rig rig, int[] seen) {
            rig.version.set(3);
            rig.setEnabled(true);
            return rig.get() != 2;
        }
    },

    EXPIRED_ENTRY_IS_REPLACED_BY_ONE_RUN {
        @Override
        Rig prepare() {
            return outdated(Rig.EXPIRING);
        }

        @Override
        int play(Rig rig, int thread) {
            if (thread == 1) {
                rig.expire();
            }
            return rig.get();
        }

        @Override
        boolean holds(Rig rig, int[] seen) {
            return super.holds(rig, seen) && rig.runs.get() == 2;
        }
    },

    FAILED_RUN_IS_GONE_BEFORE_ANYONE_HEARS_OF_IT {
        @Override
        Rig prepare() {
            Rig rig = super.prepare();
            rig.failNext.set(true);
            return rig;
        }

        @Override
        int play(Rig rig, int thread) {
            int first = rig.get();
            return first == Rig.FAILED ? rig.get() : first;
        }

        @Override
        boolean holds(Rig rig, int[] seen) {
            return seen[0] == 1 && seen[1] == 1 && rig.runs.get() == 2;
        }
    },

    FLUSH_BEATS_A_STALE_ANSWER_AMONG_SWITCHES_EXPIRY_AND_FAILURE {
        @Override
        int threads() {
            return 3;
        }

        @Override
        Rig prepare() {
            Rig rig = outdated(Rig.FORGIVING);
            rig.failNext.set(true);
            return rig;
        }

        @Override
        int play(Rig rig, int thread) {
            switch (thread) {
                case 0 -> rig.expire();
                case 1 -> rig.flush();
                default -> {
                    rig.setEnabled(false);
                    rig.setEnabled(true);
                    return 1;
                }
            }
            return rig.get();
        }

        @Override
        boolean holds(Rig rig, int[] seen) {
            rig.failNext.set(false);
            return seen[1] != 1 && rig.get() == 2 && rig.countedCalls() == 4;
        }
    };

    int threads() {
        return 2;
    }

    Rig prepare() {
        return new Rig(Rig.PLAIN);
    }

    /** One thread's part, and the answer that it got. */
    abstract int play(Rig rig, int thread);

    /** By default: thread 1, and any call after all threads, sees version 2. */
    boolean holds(Rig rig, int[] seen) {
        return seen[1] == 2 && rig.getThroughOuter() == 2;
    }

    /** Version 1 is stored, and the source has moved on to version 2. */
    private static Rig outdated(Policy policy) {
        Rig rig = new Rig(policy);
        rig.get();
        rig.version.set(2);
        return rig;
    }
}
