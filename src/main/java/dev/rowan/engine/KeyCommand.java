package dev.rowan.engine;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import org.apiguardian.api.API;

/** The commands that make and end {@link Key}s. No secret is in them, so none reaches a log or another node. */
@API(status = API.Status.INTERNAL)
public sealed interface KeyCommand extends Command {
    @Override
    default int formatVersion() {
        return 2;
    }

    record Create(Key key) implements KeyCommand {
        @Override
        public Outcome apply(Workspace workspace) {
            if (KeyRecords.named(workspace.transaction(), key.name()) != null) {
                throw new Refusal(
                        Code.ALREADY_EXISTS,
                        "there is already a key " + Refusal.quote(key.name()) + "; revoke it, or choose another name");
            }
            KeyRecords.put(workspace.transaction(), workspace.tables(), key);
            return new Outcome.Issued(key);
        }

        @Override
        public void encode(ByteWriter out) {
            key.encode(Tag.CREATE_KEY.start(out));
        }
    }

    record Revoke(String name) implements KeyCommand {
        @Override
        public Outcome apply(Workspace workspace) {
            Key key = KeyRecords.named(workspace.transaction(), name);
            if (key == null) {
                throw new Refusal(Code.NOT_FOUND, "there is no key of that name; GET /v1/keys lists them");
            }
            KeyRecords.remove(workspace.transaction(), workspace.tables(), key);
            return new Outcome.Dropped();
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.REVOKE_KEY.start(out).putText(name);
        }
    }
}
