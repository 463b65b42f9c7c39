package dev.rowan.disk;

import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.util.List;
import java.util.Set;
import org.apiguardian.api.API;

/** A real directory that is only read, and may be on a read-only mount. No server can open it meanwhile. */
@API(status = API.Status.INTERNAL)
public final class ReadOnlyDisk implements Disk {
    private final Path directory;
    private final LocalDisk.Claim claim;

    public ReadOnlyDisk(Path directory) {
        this.directory = directory;
        this.claim = LocalDisk.share(directory);
    }

    @Override
    public List<String> list() {
        return LocalDisk.list(directory);
    }

    @Override
    public DiskFile open(String name) {
        try {
            return new LocalFile(directory.resolve(name), Set.of(StandardOpenOption.READ), new FileAttribute<?>[0]);
        } catch (IOException e) {
            throw LocalFile.readFailure("open " + name, e);
        }
    }

    @Override
    public DiskFile create(String name) {
        throw readOnly();
    }

    @Override
    public void rename(String from, String to) {
        throw readOnly();
    }

    @Override
    public void delete(String name) {
        throw readOnly();
    }

    @Override
    public void syncDirectory() {
        throw readOnly();
    }

    @Override
    public void close() {
        claim.close();
    }

    private static UnsupportedOperationException readOnly() {
        return new UnsupportedOperationException("the directory is only read");
    }
}
