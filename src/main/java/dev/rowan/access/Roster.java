package dev.rowan.access;

import dev.rowan.engine.Key;
import dev.rowan.engine.KeyRecords;
import dev.rowan.engine.View;
import dev.rowan.table.Catalog;
import dev.rowan.table.Table;
import java.security.SecureRandom;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** Whom the database admits, remembered for as long as no key or definition changes. Thread-safe. */
public final class Roster {
    /** Tells a key from a JWT, and lets a scanner find one that has leaked. */
    private static final String SECRET_PREFIX = "rowan_";

    private static final int SECRET_BYTES = 32;

    private volatile Known known = new Known(new Object());

    /** So random that one fast hash protects it. */
    public static String newSecret() {
        byte[] random = new byte[SECRET_BYTES];
        new SecureRandom().nextBytes(random);
        return SECRET_PREFIX + Base64.getUrlEncoder().withoutPadding().encodeToString(random);
    }

    public static boolean looksLikeSecret(String token) {
        return token.startsWith(SECRET_PREFIX);
    }

    /** Null if no key has this secret. */
    public @Nullable Caller holder(View view, Digest secret) {
        Recent<Digest, Caller> holders = knownIn(view).holders;
        Caller caller = holders.get(secret);
        Key key = caller == null ? KeyRecords.withDigest(view.stored(), secret.bytes()) : null;
        if (key != null) {
            caller = Caller.holding(key);
            holders.put(secret, caller);
        }
        return caller;
    }

    /** Whether any table has a rule for anyone. */
    public boolean admitsStrangers(View view) {
        Known now = knownIn(view);
        Boolean admits = now.admitsStrangers;
        if (admits == null) {
            admits = false;
            for (Table table : Catalog.tables(view.pages())) {
                admits |= !Caller.STRANGER.grantsBy(table.schema()).isEmpty();
            }
            now.admitsStrangers = admits;
        }
        return admits;
    }

    private Known knownIn(View view) {
        Known now = known;
        if (now.epoch != view.epoch()) {
            now = new Known(view.epoch());
            known = now;
        }
        return now;
    }

    private static final class Known {
        final Object epoch;
        final Recent<Digest, Caller> holders = Recent.inMemory(caller -> caller);
        volatile @Nullable Boolean admitsStrangers;

        Known(Object epoch) {
            this.epoch = epoch;
        }
    }
}
