package dev.rowan.query;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteWriter;
import java.util.Arrays;
import java.util.List;

/**
 * The keys of the rows that a search index lists for every term, in key order. A word's entries are in that order
 * already, so a term is a merge of its words, and the terms leap over one another until they agree.
 */
final class Postings implements Entries {
    /** A few steps along a leaf cost less than a descent. */
    private static final int STEPS_BEFORE_SEEKING = 16;

    private final Terms source;
    private final boolean descending;
    private final Effort.Pace pace;
    private final Term[] terms;

    /** No key before this one is listed for every term. */
    private final ByteWriter candidate = new ByteWriter();

    private long candidateHead;
    private boolean candidateIsGiven;

    Postings(Terms source, Range window, boolean descending, Effort.Pace pace) {
        this.source = source;
        this.descending = descending;
        this.pace = pace;
        this.terms = source.expansions().stream()
                .map(leads -> new Term(leads, window))
                .toArray(Term[]::new);
    }

    @Override
    public boolean next() {
        Term first = terms[0];
        while (candidateIsGiven && first.size > 0 && first.least().side() == 0) {
            first.moved(first.least().next());
        }
        candidateIsGiven = false;
        if (first.size == 0) {
            return false;
        }
        first.least().propose();
        for (int agreed = 1, at = 1; agreed < terms.length; at = at + 1 == terms.length ? 0 : at + 1) {
            pace.step();
            Term term = terms[at];
            while (term.size > 0 && term.least().side() < 0) {
                term.moved(term.least().catchUp());
            }
            if (term.size == 0) {
                return false;
            }
            agreed = term.least().side() == 0 ? agreed + 1 : 1;
            if (agreed == 1) {
                term.least().propose();
            }
        }
        candidateIsGiven = true;
        return true;
    }

    @Override
    public byte[] buffer() {
        return candidate.array();
    }

    @Override
    public int length() {
        return candidate.size();
    }

    /** A heap of the words that have entries left. Unlike a PriorityQueue's, its least can move on in place. */
    private final class Term {
        private final Word[] heap;
        private int size;

        Term(List<byte[]> leads, Range window) {
            heap = leads.stream()
                    .map(lead -> new Word(lead, window))
                    .filter(Word::next)
                    .sorted(Word::compareTo)
                    .toArray(Word[]::new);
            size = heap.length;
        }

        Word least() {
            return heap[0];
        }

        void moved(boolean hasMore) {
            if (!hasMore) {
                heap[0] = heap[--size];
            }
            for (int at = 0, child; (child = 2 * at + 1) < size; at = child) {
                child += child + 1 < size && heap[child + 1].compareTo(heap[child]) < 0 ? 1 : 0;
                if (heap[at].compareTo(heap[child]) <= 0) {
                    return;
                }
                Word sunk = heap[at];
                heap[at] = heap[child];
                heap[child] = sunk;
            }
        }
    }

    /** A position among one word's entries. No key is the start of another, so short ones with one head are equal. */
    private final class Word {
        private final byte[] lead;
        private final Range range;
        private TreeEntries entries;

        /** The key's first eight bytes. */
        private long head;

        Word(byte[] lead, Range window) {
            this.lead = lead;
            this.range = window.under(lead);
            this.entries = open(Range.ALL);
        }

        boolean next() {
            if (!entries.next()) {
                return false;
            }
            head = entries.cursor().keyHead(lead.length);
            return true;
        }

        /** To the candidate, or the first key after it. */
        boolean catchUp() {
            for (int step = 0; step < STEPS_BEFORE_SEEKING; step++) {
                if (!next()) {
                    return false;
                }
                if (side() >= 0) {
                    return true;
                }
            }
            byte[] wanted = new ByteWriter()
                    .put(lead)
                    .put(candidate.array(), 0, candidate.size())
                    .toArray();
            entries = open(Range.from(wanted, descending));
            return next();
        }

        void propose() {
            int size = entries.length() - lead.length;
            BigEndian.putLong(candidate.clear().reserve(Math.max(Long.BYTES, size)), 0, head);
            if (size > Long.BYTES) {
                System.arraycopy(entries.buffer(), lead.length, candidate.array(), 0, size);
            }
            candidate.resize(size);
            candidateHead = head;
        }

        /** Negative before the candidate, and positive after it. */
        int side() {
            return head != candidateHead || candidate.size() <= Long.BYTES
                    ? directed(Long.compareUnsigned(head, candidateHead))
                    : compareWhole(candidate.array(), 0, candidate.size());
        }

        int compareTo(Word other) {
            return head != other.head
                    ? directed(Long.compareUnsigned(head, other.head))
                    : compareWhole(other.entries.buffer(), other.lead.length, other.entries.length());
        }

        private int compareWhole(byte[] key, int from, int to) {
            return directed(Arrays.compareUnsigned(entries.buffer(), lead.length, entries.length(), key, from, to));
        }

        private int directed(int order) {
            return descending ? -order : order;
        }

        private TreeEntries open(Range rest) {
            return new TreeEntries(source.pages(), source.tree(), List.of(range), rest, descending);
        }
    }
}
