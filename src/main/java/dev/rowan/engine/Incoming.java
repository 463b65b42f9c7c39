package dev.rowan.engine;

import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.DiskFile;
import dev.rowan.disk.ReservedFile;
import dev.rowan.disk.Scratch;
import dev.rowan.page.Header;
import dev.rowan.page.Pager;
import dev.rowan.page.Snapshot;
import dev.rowan.table.Checker;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;

/** A backup on its way to being a data file: copied in, checked, and given a header of its own. */
final class Incoming {
    private static final int COPY_BYTES = 256 * 1024;

    /** Makes the new header of the old one and its history. */
    interface Label {
        Header of(Header old, UUID history);
    }

    private final DiskFile file;
    private final String name;
    private final Scratch scratch;
    private final Settings settings;

    /** The name is what messages call the backup. */
    Incoming(DiskFile file, String name, Scratch scratch, Settings settings) {
        this.file = file;
        this.name = name;
        this.scratch = scratch;
        this.settings = settings;
    }

    Incoming from(InputStream backup) {
        byte[] buffer = new byte[COPY_BYTES];
        try {
            long position = 0;
            for (int count; (count = backup.readNBytes(buffer, 0, buffer.length)) > 0; position += count) {
                file.write(position, buffer, 0, count);
            }
        } catch (IOException e) {
            throw new CannotOpenException("cannot read " + name + ": " + e.getMessage(), e);
        }
        return this;
    }

    Incoming from(DiskFile other) {
        byte[] buffer = new byte[COPY_BYTES];
        for (long at = 0; at < other.size(); at += buffer.length) {
            file.write(at, buffer, 0, other.read(at, buffer, 0, buffer.length));
        }
        return this;
    }

    /** Refuses any damage. */
    Header accept(Label label) {
        try (Snapshot snapshot = Pager.inspect(file, name, settings.pages(), scratch)) {
            List<String> problems = Checker.run(snapshot);
            if (!problems.isEmpty()) {
                throw new CannotOpenException(name + " is damaged: " + problems.get(0));
            }
            return seal(label.of(snapshot.header(), History.of(snapshot)));
        }
    }

    /** Repairs damage that costs no row, by way of a spare file. */
    Header acceptOrRepair(Label label, Supplier<DiskFile> spare) {
        try (Snapshot snapshot = Pager.inspect(file, name, settings.pages(), scratch)) {
            Rewrite rewrite = new Rewrite(snapshot, name + " is damaged");
            Header header = label.of(snapshot.header(), History.of(snapshot));
            if (!rewrite.repairs()) {
                return seal(header);
            }
            try (DiskFile repaired = spare.get()) {
                rewrite.to(repaired, header, scratch, settings);
                return from(repaired).seal(Pager.readHeader(repaired, name));
            }
        }
    }

    private Header seal(Header header) {
        return seal(file, header);
    }

    /** Gives a file that is not in use its length and its header, and syncs it. */
    static Header seal(DiskFile file, Header header) {
        file.truncate((long) header.space().pages() * header.pageBytes());
        new ReservedFile(file).reserve(header.fileBytes());
        Pager.writeHeader(file, header);
        return header;
    }
}
