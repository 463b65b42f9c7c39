package dev.rowan.table;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;
import dev.rowan.tree.Cursor;
import dev.rowan.tree.Subtree;
import dev.rowan.tree.TreeWriter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** The trees that have been dropped and whose pages are still to be freed, as a stack in one entry of the catalog. */
final class Bin {
    private Bin() {}

    static Deque<Subtree> contents(Pages pages) {
        Cursor cursor = new Cursor(pages, Catalog.TREE);
        return new ArrayDeque<>(
                cursor.find(Catalog.BIN) ? Catalog.decode(cursor, in -> in.getList(Subtree::decode)) : List.of());
    }

    static void add(Transaction transaction, List<Subtree> more) {
        Deque<Subtree> stack = contents(transaction);
        stack.addAll(more);
        store(transaction, stack);
    }

    static void free(Transaction transaction, int mostPages) {
        Deque<Subtree> stack = contents(transaction);
        Subtree.free(transaction, stack, mostPages);
        store(transaction, stack);
    }

    private static void store(Transaction transaction, Deque<Subtree> stack) {
        TreeWriter catalog = Tables.untracked(transaction, Catalog.TREE);
        if (stack.isEmpty()) {
            catalog.delete(Catalog.BIN);
        } else {
            catalog.put(
                    Catalog.BIN,
                    new ByteWriter()
                            .putList(List.copyOf(stack), Subtree::encode)
                            .toArray());
        }
    }
}
