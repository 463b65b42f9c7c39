package dev.rowan.engine;

import static java.util.Objects.requireNonNull;

import dev.rowan.disk.Disk;
import dev.rowan.disk.DiskFile;
import dev.rowan.disk.Scratch;
import dev.rowan.disk.ScratchDisk;
import dev.rowan.page.DataFile;
import dev.rowan.page.Header;
import dev.rowan.page.Snapshot;
import java.io.InputStream;
import java.util.UUID;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Makes a database of a base backup and the commands that followed it. Until {@link #finish}, it is scratch files. */
@API(status = API.Status.INTERNAL)
public final class Restoration implements AutoCloseable {
    private final Disk disk;
    private final Settings settings;
    private final ScratchDisk files;
    private final Scratch scratch;
    private @Nullable Draft draft;

    /** Never overwrites a database. */
    public Restoration(Disk disk, Settings settings) {
        DataDirectory.requireVacant(disk);
        this.disk = disk;
        this.settings = settings;
        this.files = new ScratchDisk(disk, "restore");
        this.scratch = new Scratch(files);
    }

    /** Checks all of the base. It keeps its id for now, so that commands meet the history that they were made in. */
    public void startFrom(InputStream base, String name) {
        Incoming.Label alone = (old, history) -> DataDirectory.relabel(old, old.databaseId(), false);
        try (DiskFile file = files.create(DataFile.NAME)) {
            new Incoming(file, name, scratch, settings).from(base).acceptOrRepair(alone, () -> files.create("spare"));
        }
        files.delete("spare");
        draft = new Draft(files, scratch, settings);
    }

    /** Says which history the commands that follow belong to. */
    public void enter(UUID history) {
        Snapshot pages = draft().pages();
        if (!History.of(pages).equals(history)) {
            Header header = pages.header();
            draft().apply(
                            header.sequence(),
                            new History(header.databaseId(), history, header.formatVersion()).toBytes());
        }
    }

    public void apply(Commit commit, byte[] record) {
        draft().apply(commit.sequence(), record);
    }

    /** Gives the database a history of its own, and its place in the directory. */
    public void finish(Ancestry ancestry, boolean replicated) {
        Commit last = ancestry.commit();
        UUID id = DataDirectory.restoredId(History.of(draft().pages()), last.sequence(), replicated);
        draft().change(transaction -> ancestry.store(transaction, id));
        Header header = draft().checkpoint();
        closeDraft();
        DataDirectory.adopt(
                disk,
                files,
                DataDirectory.relabel(header, id, replicated)
                        .with(replicated ? 0 : last.sequence(), header.space())
                        .at(last.micros()));
    }

    @Override
    public void close() {
        try (files) {
            closeDraft();
        }
    }

    private void closeDraft() {
        if (draft != null) {
            draft.close();
            draft = null;
        }
    }

    private Draft draft() {
        return requireNonNull(draft);
    }
}
