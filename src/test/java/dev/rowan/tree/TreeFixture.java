package dev.rowan.tree;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.Scratch;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.page.Audit;
import dev.rowan.page.DataFile;
import dev.rowan.page.FreeList;
import dev.rowan.page.Header;
import dev.rowan.page.PageLimits;
import dev.rowan.page.Pager;
import dev.rowan.page.Transaction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.LongStream;

/** One tree in a simulated file, beside the sorted map that it must equal. The checker runs on close. */
final class TreeFixture implements AutoCloseable {
    final NavigableMap<byte[], byte[]> model = new TreeMap<>(Arrays::compareUnsigned);
    final List<Reshape> reshapes = new ArrayList<>();
    TreeStats stats = new TreeStats();
    Tree tree;
    Transaction transaction;

    private final SimulatedDisk disk = new SimulatedDisk(0);
    private final PageLimits limits;
    private Pager pager;
    private TreeWriter writer;

    TreeFixture(int pageBytes, int keyWidth, Caps caps, int cachePages) {
        limits = PageLimits.ofCache((long) cachePages * pageBytes);
        Pager.build(
                disk.create(DataFile.NAME),
                Header.initial(pageBytes, UUID.randomUUID(), 1, false),
                limits,
                new Scratch(disk),
                first -> tree = Tree.create(first, keyWidth, caps));
        open();
    }

    TreeFixture(int pageBytes, int keyWidth, Caps caps) {
        this(pageBytes, keyWidth, caps, 1 << 14);
    }

    static byte[] key(long number) {
        return new ByteWriter().putLong(number).toArray();
    }

    void put(byte[] key, byte[] value) {
        writer.put(key, value);
        model.put(key, value);
    }

    void insert(byte[] key, byte[] value) {
        assertThat(writer.insert(key, value)).isEqualTo(model.putIfAbsent(key, value) == null);
    }

    void insertAll(LongStream numbers) {
        numbers.forEach(number -> insert(key(number), new byte[0]));
    }

    void delete(byte[] key) {
        assertThat(writer.delete(key)).isEqualTo(model.remove(key) != null);
    }

    byte[] pack(byte[] from, int leaves) {
        return writer.pack(from, leaves);
    }

    /** Its page, to be changed in place. */
    Node edit(Node node) {
        return Node.of(node.page(), transaction.edit(node.page()));
    }

    void clear() {
        writer.clear();
        model.clear();
    }

    Node root() {
        return Node.read(transaction, tree.root());
    }

    Node child(Node parent, int index) {
        return Node.read(transaction, ((Branch) parent).child(index));
    }

    void reopen() {
        pager.reserve(transaction);
        pager.commitByCheckpoint(transaction, 1, 0);
        transaction.close();
        pager.close();
        open();
    }

    List<String> problems() {
        Audit audit = new Audit(transaction);
        FreeList.check(transaction, audit);
        TreeCheck.run(transaction, tree, stats, "the tree", audit);
        return audit.finish();
    }

    void verify() {
        assertThat(problems()).isEmpty();
        Cursor cursor = new Cursor(transaction, tree);
        boolean more = cursor.first();
        for (Map.Entry<byte[], byte[]> row : model.entrySet()) {
            if (!more
                    || !Arrays.equals(cursor.copyKey(), row.getKey())
                    || !Arrays.equals(cursor.copyValue(), row.getValue())) {
                throw new AssertionError(
                        "the tree differs at key " + HexFormat.of().formatHex(row.getKey()));
            }
            more = cursor.next();
        }
        assertThat(more).as("rows after the model's last").isFalse();
    }

    @Override
    public void close() {
        verify();
        pager.close();
    }

    private void open() {
        pager = Pager.open(disk, limits, new Scratch(disk));
        transaction = pager.begin();
        writer = new TreeWriter(transaction, tree, stats, reshapes::add);
    }
}
