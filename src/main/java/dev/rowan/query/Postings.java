package dev.rowan.query;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteWriter;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;

/**
 * The keys of the rows that a search index lists for every term, in key order. A word's entries are in that order
 * already, so a term is a merge of its words, and the terms leap over one another until they agree.
 */
final class Postings implements Entries {
    /** A few steps along a leaf cost less than a descent. */
    private static final int STEPS_BEFORE_SEEKING = 8;

    private final Terms source;
    private final boolean descending;
    private final Effort.Pace pace;
    private final List<PriorityQueue<Word>> terms;

    /** No key before this one is listed for every term. */
    private final ByteWriter candidate = new ByteWriter();

    private long candidateHead;
    private boolean candidateIsGiven;

    Postings(Terms source, Range window, boolean descending, Effort.Pace pace) {
        this.source = source;
        this.descending = descending;
        this.pace = pace;
        this.terms = source.expansions().stream()
                .map(leads -> new PriorityQueue<>(leads.stream()
                        .map(lead -> new Word(lead, window))
                        .filter(Word::next)
                        .toList()))
                .toList();
    }

    @Override
    public boolean next() {
        PriorityQueue<Word> first = terms.get(0);
        while (candidateIsGiven && !first.isEmpty() && first.element().side() == 0) {
            reinsert(first, first.element().next());
        }
        candidateIsGiven = false;
        if (first.isEmpty()) {
            return false;
        }
        first.element().propose();
        for (int agreed = 1, at = 1; agreed < terms.size(); at = (at + 1) % terms.size()) {
            pace.step();
            PriorityQueue<Word> term = terms.get(at);
            while (!term.isEmpty() && term.element().side() < 0) {
                reinsert(term, term.element().catchUp());
            }
            if (term.isEmpty()) {
                return false;
            }
            agreed = term.element().side() == 0 ? agreed + 1 : 1;
            if (agreed == 1) {
                term.element().propose();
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

    /** After the first of a term's words has moved. Taking it out compares only the others. */
    private static void reinsert(PriorityQueue<Word> term, boolean hasMore) {
        if (!hasMore) {
            term.remove();
        } else if (term.size() > 1) {
            term.add(term.remove());
        }
    }

    /** A key's first eight bytes, padded with zeros. */
    private static long head(byte[] bytes, int from, int to) {
        if (to - from >= Long.BYTES) {
            return BigEndian.getLong(bytes, from);
        }
        long head = 0;
        for (int at = from; at < to; at++) {
            head |= (bytes[at] & 0xFFL) << (Long.SIZE - (at - from + 1) * Byte.SIZE);
        }
        return head;
    }

    /** A position among one word's entries. */
    private final class Word implements Comparable<Word> {
        private final byte[] lead;
        private final Range range;
        private TreeEntries entries;
        private byte[] entry = {};
        private int length;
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
            entry = entries.buffer();
            length = entries.length();
            head = head(entry, lead.length, length);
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
            int size = length - lead.length;
            BigEndian.putLong(candidate.clear().reserve(Math.max(Long.BYTES, size)), 0, head);
            if (size > Long.BYTES) {
                System.arraycopy(entry, lead.length, candidate.array(), 0, size);
            }
            candidate.resize(size);
            candidateHead = head;
        }

        /** Negative before the candidate, and positive after it. */
        int side() {
            return compare(candidateHead, candidate.array(), 0, candidate.size());
        }

        @Override
        public int compareTo(Word other) {
            return compare(other.head, other.entry, other.lead.length, other.length);
        }

        /** No key is the start of another, so short ones with one head are equal. */
        private int compare(long otherHead, byte[] key, int from, int to) {
            int order = head != otherHead || to - from <= Long.BYTES
                    ? Long.compareUnsigned(head, otherHead)
                    : Arrays.compareUnsigned(entry, lead.length, length, key, from, to);
            return descending ? -order : order;
        }

        private TreeEntries open(Range rest) {
            return new TreeEntries(source.pages(), source.tree(), List.of(range), rest, descending);
        }
    }
}
