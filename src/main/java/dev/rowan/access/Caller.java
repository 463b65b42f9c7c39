package dev.rowan.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.bytes.Sha256;
import dev.rowan.engine.Grant;
import dev.rowan.engine.Key;
import dev.rowan.table.AccessRule;
import dev.rowan.table.Action;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Someone who may do only what they were granted: the holder of a key, a signed-in user, or a stranger. Immutable. */
public final class Caller {
    /** A request without a token. */
    public static final Caller STRANGER = new Caller(null, null, null, Long.MAX_VALUE);

    private static final String SUBJECT = "sub";
    private static final int OWN_BYTES = 512;
    private static final int TERM_BYTES = 144;

    private final @Nullable Key key;
    private final @Nullable Map<String, Grant.Value> claims;
    private final @Nullable String identity;
    private final long expiresMillis;

    /** A caller tends to ask for the same table again. Held weakly, as callers are many and definitions large. */
    private volatile WeakReference<Rights> latest = new WeakReference<>(null);

    private Caller(
            @Nullable Key key,
            @Nullable Map<String, Grant.Value> claims,
            @Nullable String identity,
            long expiresMillis) {
        this.key = key;
        this.claims = claims;
        this.identity = identity;
        this.expiresMillis = expiresMillis;
    }

    static Caller holding(Key key) {
        return new Caller(key, null, "key " + HexFormat.of().formatHex(key.digest()), key.expiresMicros() / 1_000);
    }

    static Caller signedIn(Map<String, Grant.Value> claims, long expiresMillis) {
        Grant.Value subject = claims.get(SUBJECT);
        String identity = subject == null
                ? null
                : "user " + HexFormat.of().formatHex(Sha256.of(subject.text().getBytes(UTF_8)));
        return new Caller(null, claims, identity, expiresMillis);
    }

    public @Nullable Key key() {
        return key;
    }

    public boolean isSignedIn() {
        return claims != null;
    }

    public boolean isStranger() {
        return key == null && claims == null;
    }

    public @Nullable String subject() {
        Grant.Value subject = claims == null ? null : claims.get(SUBJECT);
        return subject == null ? null : subject.text();
    }

    /** What jobs and receipts belong to: one key or one subject. Null for a caller with neither. */
    public @Nullable String identity() {
        return identity;
    }

    public boolean hasExpired(long nowMillis) {
        return nowMillis >= expiresMillis;
    }

    /** A stranger is asked for a token, and anyone else is told no. */
    public Refusal denied(String why) {
        return isStranger()
                ? new Refusal(Code.UNAUTHORIZED, why + "; send the header 'Authorization: Bearer TOKEN'")
                : new Refusal(Code.FORBIDDEN, why);
    }

    /** For the log. */
    public String describe() {
        String subject = subject();
        if (key != null) {
            return "key " + Refusal.quote(key.name());
        }
        return subject != null ? "user " + Refusal.quote(subject) : isSignedIn() ? "a user without sub" : "anyone";
    }

    /** Those of the key, if there is one. */
    public List<Grant> ownGrants() {
        return key == null ? List.of() : key.grants();
    }

    /** Those that a table's rules give, with the values of the claims that they name. */
    public List<Grant> grantsBy(Schema schema) {
        List<Grant> grants = new ArrayList<>();
        for (AccessRule rule : schema.settings().access()) {
            if (rule.who() == AccessRule.Who.ANYONE || isSignedIn()) {
                Map<String, Grant.Value> match = new LinkedHashMap<>();
                rule.match().forEach((column, claim) -> match.put(column, claim(claim)));
                grants.add(new Grant(schema.name(), rule.actions(), match));
            }
        }
        return grants;
    }

    /** Whether the key gives an action on a table of this name, which need not exist. */
    public boolean isGranted(Action action, String table) {
        return ownGrants().stream().anyMatch(grant -> grant.covers(table) && grant.allows(action));
    }

    public boolean readsEverything() {
        return ownGrants().stream()
                .anyMatch(grant -> grant.table().equals(Grant.EVERY_TABLE)
                        && grant.allows(Action.READ)
                        && grant.match().isEmpty());
    }

    @SuppressWarnings("ReferenceEquality") // The catalog shares a definition for as long as it holds.
    public Rights on(Schema schema) {
        Rights rights = latest.get();
        if (rights == null || rights.schema() != schema) {
            List<Grant> own = ownGrants().stream()
                    .filter(grant -> grant.covers(schema.name()))
                    .toList();
            rights = new Rights(this, schema, own, grantsBy(schema));
            latest = new WeakReference<>(rights);
        }
        return rights;
    }

    /** About the memory that it takes to remember. */
    long bytes() {
        long bytes = OWN_BYTES + (claims == null ? 0 : bytes(claims));
        return bytes
                + ownGrants().stream()
                        .mapToLong(grant -> OWN_BYTES + bytes(grant.match()))
                        .sum();
    }

    private static long bytes(Map<String, Grant.Value> terms) {
        return terms.entrySet().stream()
                .mapToLong(term -> TERM_BYTES
                        + 2L * (term.getKey().length() + term.getValue().text().length()))
                .sum();
    }

    private Grant.Value claim(String name) {
        return claims == null ? Grant.Value.NONE : claims.getOrDefault(name, Grant.Value.NONE);
    }
}
