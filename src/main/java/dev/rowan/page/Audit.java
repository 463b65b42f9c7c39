package dev.rowan.page;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What one run of the checker has found: who owns each page, and the problems. */
public final class Audit {
    private static final int MAX_PROBLEMS = 100;

    private final int pages;
    private final BitSet owned = new BitSet();
    private final Set<String> problems = new LinkedHashSet<>();
    private long unlisted;
    private boolean incomplete;

    public Audit(Pages file) {
        this.pages = file.space().pages();
        owned.set(0);
    }

    /** Returns false, with a report, if the page must not be followed: it is taken, or outside the file. */
    public boolean claim(int page, String owner) {
        if (page <= 0 || page >= pages) {
            report(Invariant.OWNERSHIP, page, owner + " links to it, but the file has pages 1 to " + (pages - 1));
            return false;
        }
        if (owned.get(page)) {
            report(Invariant.OWNERSHIP, page, owner + " links to it, but it already has an owner");
            return false;
        }
        owned.set(page);
        return true;
    }

    public void report(Invariant invariant, int page, String fault) {
        add(invariant + ": page " + page + ": " + fault);
    }

    public void unreadable(CorruptException damage) {
        incomplete = true;
        add(Invariant.INTEGRITY + ": " + damage.getMessage());
    }

    /** Reports the pages that nobody claimed, unless unreadable pages may be their owners, and lists the problems. */
    public List<String> finish() {
        for (int page = owned.nextClearBit(0); page < pages && !incomplete; page = owned.nextClearBit(page + 1)) {
            report(Invariant.OWNERSHIP, page, "nothing owns it");
        }
        return problems();
    }

    public List<String> problems() {
        List<String> all = new ArrayList<>(problems);
        if (unlisted > 0) {
            all.add("and " + unlisted + " more");
        }
        return all;
    }

    private void add(String problem) {
        if (problems.size() < MAX_PROBLEMS) {
            problems.add(problem);
        } else if (!problems.contains(problem)) {
            unlisted++;
        }
    }
}
