package dev.rowan.engine;

import dev.rowan.bytes.ByteWriter;

/** Changes nothing, and commits by checkpoint: afterwards the data file holds all before it, and says so. */
public record Mark() implements Command {
    @Override
    public Outcome apply(Workspace workspace) {
        return new Outcome.Dropped();
    }

    @Override
    public boolean fitsLog() {
        return false;
    }

    @Override
    public void encode(ByteWriter out) {
        throw new UnsupportedOperationException("a mark is never logged");
    }
}
