package dev.rowan.transfer;

import dev.rowan.table.Row;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;

/**
 * The member names of the JSON objects that a parser is inside, to find one that is repeated. It is a compiler's scoped
 * symbol table: a name costs its text and four ints, where a HashSet would take ten times the body that holds it.
 */
final class OpenMembers {
    /** More than a row can hold. An object past it is refused or skipped, so its later names need not be kept. */
    private static final int MAX_CHARS = Row.MAX_BYTES * 5 / 4;

    /** A member's quotes, colon, value and comma. */
    private static final int LEAST_CHARS_BESIDE_NAME = 4;

    /** Secret, so that nobody can choose names that share a chain. */
    private static final long MULTIPLIER = ThreadLocalRandom.current().nextLong() | 1;

    private static final int NONE = -1;

    private final StringBuilder text = new StringBuilder();

    // For each name, in the order met: where its text ends, its hash, and the name before it in its chain.
    private int[] ends = new int[8];
    private int[] hashes = new int[8];
    private int[] earlier = new int[8];
    private int count;

    /** The newest name of each chain. */
    private int[] chains = emptyChains(8);

    /** Each open object's first name. */
    private int[] scopes = new int[4];

    private int depth;

    void enter() {
        scopes = depth < scopes.length ? scopes : Arrays.copyOf(scopes, 2 * depth);
        scopes[depth++] = count;
    }

    void leave() {
        for (int first = scopes[--depth]; count > first; ) {
            count--;
            chains[chain(hashes[count])] = earlier[count];
        }
        text.setLength(start(count));
    }

    /** False if the innermost object has the name already. */
    boolean add(String name) {
        int hash = hash(name);
        for (int at = chains[chain(hash)]; at >= scopes[depth - 1]; at = earlier[at]) {
            if (hashes[at] == hash && text.substring(start(at), ends[at]).equals(name)) {
                return false;
            }
        }
        if (text.length() + count * LEAST_CHARS_BESIDE_NAME <= MAX_CHARS) {
            if (count == ends.length) {
                grow();
            }
            ends[count] = text.append(name).length();
            hashes[count] = hash;
            link(count++);
        }
        return true;
    }

    private void grow() {
        ends = Arrays.copyOf(ends, 2 * count);
        hashes = Arrays.copyOf(hashes, 2 * count);
        earlier = new int[2 * count];
        chains = emptyChains(2 * count);
        for (int at = 0; at < count; at++) {
            link(at);
        }
    }

    private void link(int at) {
        earlier[at] = chains[chain(hashes[at])];
        chains[chain(hashes[at])] = at;
    }

    private int start(int at) {
        return at == 0 ? 0 : ends[at - 1];
    }

    private int chain(int hash) {
        return hash & (chains.length - 1);
    }

    private static int hash(String name) {
        long hash = MULTIPLIER;
        for (int i = 0; i < name.length(); i++) {
            hash = (Long.rotateLeft(hash, 29) ^ name.charAt(i)) * MULTIPLIER;
        }
        return (int) (hash >>> Integer.SIZE);
    }

    private static int[] emptyChains(int length) {
        int[] chains = new int[length];
        Arrays.fill(chains, NONE);
        return chains;
    }
}
