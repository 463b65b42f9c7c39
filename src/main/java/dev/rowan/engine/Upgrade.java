package dev.rowan.engine;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Header;
import org.apiguardian.api.API;

/** Raises the database's format. It rewrites the header alone, so it commits by checkpoint, which is atomic. */
@API(status = API.Status.INTERNAL)
public record Upgrade(int version) implements Command {
    @Override
    public Outcome apply(Workspace workspace) {
        if (version > Header.FORMAT_VERSION) {
            throw new IllegalStateException("this Rowan does not know format version " + version);
        }
        workspace.transaction().raiseFormatVersion(version);
        return new Outcome.Dropped();
    }

    @Override
    public boolean fitsLog() {
        return false;
    }

    @Override
    public void encode(ByteWriter out) {
        Tag.UPGRADE.start(out).putVarint(version);
    }
}
