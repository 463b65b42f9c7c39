package dev.rowan.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.bytes.MalformedBytesException;
import dev.rowan.page.Audit;
import dev.rowan.page.Invariant;
import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;
import dev.rowan.table.Catalog;
import dev.rowan.table.DefinitionHook;
import dev.rowan.table.Table;
import dev.rowan.table.Tables;
import dev.rowan.tree.Cursor;
import dev.rowan.tree.TreeWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** The {@link Key}s in the system tree: each under its name, and its name under its digest. */
@API(status = API.Status.INTERNAL)
public final class KeyRecords {
    /** Makes grants follow a rename, and end with their table. */
    static final DefinitionHook FOLLOWING = new DefinitionHook() {
        @Override
        public void react(Transaction transaction, Tables tables, @Nullable Table before, @Nullable Table after) {
            if (before == null) {
                return;
            }
            for (Key key = next(transaction, null); key != null; key = next(transaction, key)) {
                List<Grant> grants = following(key.grants(), before, after);
                if (!grants.equals(key.grants())) {
                    put(transaction, tables, key.with(grants));
                }
            }
        }
    };

    private KeyRecords() {}

    public static @Nullable Key withDigest(Pages pages, byte[] digest) {
        byte[] name = SystemTree.get(pages, byDigest(digest));
        Key key = name == null ? null : named(pages, new String(name, UTF_8));
        return key != null && Arrays.equals(key.digest(), digest) ? key : null;
    }

    /** In the order of their names. */
    public static Stream<Key> all(Pages pages) {
        return Stream.iterate(next(pages, null), Objects::nonNull, key -> next(pages, key));
    }

    /** The problems with {@link Invariant#KEYS}, in a system tree whose pages are sound. */
    static List<String> check(Pages pages) {
        Audit audit = new Audit(pages);
        try {
            long unmatched = all(pages).count();
            Cursor cursor = new Cursor(pages, Catalog.SYSTEM);
            byte[] prefix = byDigest(new byte[0]);
            for (boolean more = cursor.seek(prefix);
                    more && SystemTree.startsWith(cursor.copyKey(), prefix);
                    more = cursor.next()) {
                byte[] entry = cursor.copyKey();
                if (withDigest(pages, Arrays.copyOfRange(entry, prefix.length, entry.length)) == null) {
                    audit.report(Invariant.KEYS, cursor.page(), "a digest is not that of its key");
                } else {
                    unmatched--;
                }
            }
            if (unmatched > 0) {
                audit.report(Invariant.KEYS, Catalog.SYSTEM.root(), "a key cannot be found by its digest");
            }
        } catch (MalformedBytesException e) {
            audit.report(Invariant.KEYS, Catalog.SYSTEM.root(), "a key is not valid: " + e.getMessage());
        }
        return audit.problems();
    }

    static @Nullable Key named(Pages pages, String name) {
        byte[] stored = SystemTree.get(pages, byName(name));
        return stored == null ? null : Key.decode(new ByteReader(stored));
    }

    static void put(Transaction transaction, Tables tables, Key key) {
        TreeWriter tree = SystemTree.writer(transaction);
        tree.put(byName(key.name()), key.encode(new ByteWriter()).toArray());
        tree.put(byDigest(key.digest()), key.name().getBytes(UTF_8));
        tables.startEpoch();
    }

    static void remove(Transaction transaction, Tables tables, Key key) {
        TreeWriter tree = SystemTree.writer(transaction);
        tree.delete(byName(key.name()));
        tree.delete(byDigest(key.digest()));
        tables.startEpoch();
    }

    private static List<Grant> following(List<Grant> grants, Table before, @Nullable Table after) {
        List<Grant> kept = new ArrayList<>();
        for (Grant grant : grants) {
            Grant followed = !grant.table().equals(before.name())
                    ? grant
                    : after == null ? null : grant.following(before.schema(), after.schema());
            if (followed != null) {
                kept.add(followed);
            }
        }
        return kept;
    }

    private static @Nullable Key next(Pages pages, @Nullable Key previous) {
        Cursor cursor = new Cursor(pages, Catalog.SYSTEM);
        return cursor.seek(byName(previous == null ? "" : previous.name() + '\0'))
                        && SystemTree.startsWith(cursor.copyKey(), byName(""))
                ? Key.decode(new ByteReader(cursor.copyValue()))
                : null;
    }

    private static byte[] byName(String name) {
        return SystemTree.Kind.KEY.key().append(name).toArray();
    }

    private static byte[] byDigest(byte[] digest) {
        return SystemTree.Kind.KEY_BY_DIGEST.key().put(digest).toArray();
    }
}
