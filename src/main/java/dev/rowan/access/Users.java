package dev.rowan.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.jwt.proc.BadJWTException;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import dev.rowan.engine.Grant;
import dev.rowan.table.Code;
import dev.rowan.table.Literals;
import dev.rowan.table.Refusal;
import java.text.ParseException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Verifies the JWTs of one issuer, and remembers those that passed. Thread-safe. */
public final class Users {
    public static final int LEAST_SECRET_BYTES = 32;

    private static final int SKEW_SECONDS = 30;

    /** The library counts in milliseconds, which wrap around not far beyond this. */
    private static final double MOST_SECONDS = 1e15;

    /** A token's user, for as long as the issuer has these keys. */
    private record Verified(Caller caller, List<SigningKey> keys) {}

    private final DefaultJWTClaimsVerifier<SecurityContext> claims;
    private final @Nullable SigningKey shared;
    private final @Nullable IssuerKeys published;
    private final Recent<Digest, Verified> verified = Recent.inMemory(Verified::caller);

    public Users(String issuer, String audience, @Nullable String secret, @Nullable IssuerKeys published) {
        this.claims = new DefaultJWTClaimsVerifier<>(
                audience, new JWTClaimsSet.Builder().issuer(issuer).build(), Set.of());
        this.shared = secret == null ? null : SigningKey.shared(secret.getBytes(UTF_8));
        this.published = published;
        claims.setMaxClockSkew(SKEW_SECONDS);
    }

    /** The user of a token that has passed before, who may have expired since. Never waits. */
    @SuppressWarnings("ReferenceEquality")
    public @Nullable Caller remembered(Digest token) {
        Verified known = verified.get(token);
        return known != null && known.keys == keys() ? known.caller : null;
    }

    /** Completes once the key that the token names has been looked for, if it is not known yet. */
    public CompletableFuture<Boolean> learnKeyOf(String token) {
        SignedJWT jwt = parse(token);
        String id = jwt.getHeader().getKeyID();
        List<SigningKey> keys = keys();
        boolean known =
                (shared != null && shared.algorithm().equals(jwt.getHeader().getAlgorithm()))
                        || keys.stream().anyMatch(key -> id == null || id.equals(key.id()));
        return published == null || known ? CompletableFuture.completedFuture(false) : published.refresh();
    }

    /** Refuses a token that is not valid, without quoting any of it. */
    public Caller verify(String token) {
        SignedJWT jwt = parse(token);
        List<SigningKey> keys = keys();
        if ((shared == null || !shared.signed(jwt)) && keys.stream().noneMatch(key -> key.signed(jwt))) {
            throw published != null && !published.hasBeenRead()
                    ? new Refusal(Code.NOT_APPLIED, "the issuer's keys could not be fetched yet; try again shortly")
                    : invalid("no key of the issuer's has signed it with that key's algorithm");
        }
        Caller caller = Caller.signedIn(scalars(jwt), expiryMillis(jwt));
        verified.put(Digest.of(token), new Verified(caller, keys));
        return caller;
    }

    private List<SigningKey> keys() {
        return published == null ? List.of() : published.current();
    }

    /** Checks the issuer, the audience and the times. */
    private long expiryMillis(SignedJWT jwt) {
        try {
            JWTClaimsSet set = jwt.getJWTClaimsSet();
            // The library's own test for a required claim passes one that is null.
            if (set.getExpirationTime() == null) {
                throw invalid("it has no exp claim");
            }
            claims.verify(set, null);
            return set.getExpirationTime().toInstant().toEpochMilli() + SKEW_SECONDS * 1_000L;
        } catch (ParseException e) {
            throw invalid("a registered claim has the wrong type");
        } catch (BadJWTException e) {
            throw invalid(String.valueOf(e.getMessage()));
        }
    }

    /** A fraction or a huge number has been rounded, so that two users' could be equal. */
    private static Map<String, Grant.Value> scalars(SignedJWT jwt) {
        Map<String, Object> all = jwt.getPayload().toJSONObject();
        if (all == null) {
            throw invalid("its payload is not a JSON object");
        }
        Map<String, Grant.Value> scalars = new HashMap<>();
        all.forEach((name, value) -> {
            if ((name.equals("exp") || name.equals("nbf"))
                    && value instanceof Number seconds
                    && Math.abs(seconds.doubleValue()) > MOST_SECONDS) {
                throw invalid("its " + name + " claim is out of range");
            }
            if (value instanceof String text && !text.isEmpty() && Literals.isUnicode(text)) {
                scalars.put(name, new Grant.Value(text, true));
            } else if (value instanceof Long || value instanceof Boolean) {
                scalars.put(name, new Grant.Value(value.toString(), false));
            }
        });
        return scalars;
    }

    private static SignedJWT parse(String token) {
        try {
            return SignedJWT.parse(token);
        } catch (ParseException | RuntimeException e) {
            throw new Refusal(Code.UNAUTHORIZED, "the bearer token is not one of this server's, nor a signed JWT");
        }
    }

    private static Refusal invalid(String why) {
        return new Refusal(Code.UNAUTHORIZED, "the JWT is not valid: " + why);
    }
}
