package dev.rowan.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.ECDSAVerifier;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.MACVerifier;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jose.util.Base64URL;
import com.nimbusds.jwt.SignedJWT;
import dev.rowan.Eventually;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class UsersTest {
    private final AtomicLong millis = new AtomicLong();
    private final Users bySecret = new Users(Issuer.NAME, Issuer.AUDIENCE, Issuer.SECRET, null);

    @Test
    void everyRegisteredClaimIsCheckedWithThirtySecondsOfLeeway() {
        long now = Instant.now().getEpochSecond();
        Object[][] flaws = {
            {"iss", "other"}, {"iss", null}, {"aud", "other"}, {"aud", null}, {"aud", List.of()},
            {"exp", null}, {"exp", "soon"}, {"exp", now - 31}, {"nbf", now + 3_000}, {"sub", List.of("ann")}
        };
        for (Object[] flaw : flaws) {
            assertRefused(bySecret, Issuer.shared(flaw), Code.UNAUTHORIZED);
        }
        assertRefused(bySecret, Issuer.shared("exp", -10_000_000_000_000_000L), Code.UNAUTHORIZED);
        assertRefused(bySecret, Issuer.shared("nbf", 10_000_000_000_000_000L), Code.UNAUTHORIZED);
        Caller caller = bySecret.verify(Issuer.shared(
                "sub", "ann", "aud", List.of("other", Issuer.AUDIENCE), "nbf", now + 25, "exp", now + 600));
        assertThat(caller.subject()).isEqualTo("ann");
        assertThat(caller.hasExpired((now + 629) * 1_000)).isFalse();
        assertThat(caller.hasExpired((now + 630) * 1_000)).isTrue();
    }

    @Test
    void whatIsNotASignedTokenIsRefused() {
        String[] good = Issuer.shared("sub", "ann").split("\\.", -1);
        String[] other = Issuer.shared("sub", "bo").split("\\.", -1);
        for (String token : List.of(
                "?",
                "..",
                good[0] + "." + good[1] + ".",
                good[0] + "." + other[1] + "." + good[2],
                Base64URL.encode("{\"alg\":\"none\"}") + "." + good[1] + ".",
                Base64URL.encode("null") + "." + good[1] + "." + good[2])) {
            assertRefused(bySecret, token, Code.UNAUTHORIZED);
        }
    }

    @Test
    void aSubjectThatCouldBeAnothersIsNone() {
        for (Object subject : List.of("", 1e30, 0.5)) {
            assertThat(bySecret.verify(Issuer.shared("sub", subject)).identity())
                    .isNull();
        }
        assertThat(bySecret.verify(Issuer.shared("sub", 7)).subject()).isEqualTo("7");
    }

    @Test
    void theTokenChoosesNeitherTheAlgorithmNorTheKey() throws Exception {
        RSAKey rsa = new RSAKeyGenerator(2_048).keyID("k").generate();
        Users users = new Users(Issuer.NAME, Issuer.AUDIENCE, null, IssuerKeys.from(new JWKSet(rsa)::toString));
        RSASSASigner signer = new RSASSASigner(rsa);
        assertThat(users.verify(Issuer.sign(new JWSHeader(JWSAlgorithm.RS256), signer))
                        .isSignedIn())
                .isTrue();
        assertRefused(users, Issuer.sign(new JWSHeader(JWSAlgorithm.PS256), signer), Code.UNAUTHORIZED);
        MACSigner byPublicKey = new MACSigner(rsa.toPublicKey().getEncoded());
        assertRefused(users, Issuer.sign(new JWSHeader(JWSAlgorithm.HS256), byPublicKey), Code.UNAUTHORIZED);
        try (Issuer other = new Issuer()) {
            JWSHeader.Builder header = new JWSHeader.Builder(JWSAlgorithm.RS256)
                    .jwk(rsa.toPublicJWK())
                    .jwkURL(other.keys());
            assertRefused(bySecret, Issuer.sign(header.build(), signer), Code.UNAUTHORIZED);
            assertThat(other.fetches).hasValue(0);
        }
    }

    @Test
    void keysAreFetchedForAnUnknownIdAtABoundedRateAndKeptThroughAnOutage() throws IOException {
        try (Issuer issuer = new Issuer()) {
            IssuerKeys keys = keysOf(issuer);
            Users users = new Users(Issuer.NAME, Issuer.AUDIENCE, null, keys);
            String first = issuer.token("sub", "ann");
            assertThat(admit(users, first).subject()).isEqualTo("ann");
            assertThat(admit(users, issuer.token("sub", "bo")).subject()).isEqualTo("bo");
            issuer.rotate();
            String second = issuer.token("sub", "ann");
            IntStream.range(0, 10).forEach(nth -> assertRefused(users, second, Code.UNAUTHORIZED));
            assertThat(issuer.fetches).hasValue(1);

            issuer.down = true;
            millis.addAndGet(IssuerKeys.PAUSE_MILLIS);
            assertRefused(users, second, Code.UNAUTHORIZED);
            assertThat(issuer.fetches).hasValue(2);
            assertThat(users.remembered(Digest.of(first))).isNotNull();
            assertThat(admit(users, first).subject()).isEqualTo("ann");

            issuer.down = false;
            millis.addAndGet(IssuerKeys.PAUSE_MILLIS);
            assertThat(admit(users, second).subject()).isEqualTo("ann");
            assertThat(users.remembered(Digest.of(first))).isNull();
            assertRefused(users, first, Code.UNAUTHORIZED);

            issuer.rotate();
            millis.addAndGet(IssuerKeys.FRESH_MILLIS);
            Eventually.holds("a withdrawn key is noticed", () -> users.remembered(Digest.of(second)) == null);
        }
    }

    @Test
    void aTokenSignedWithTheSecretDoesNotAskTheIssuer() throws IOException {
        try (Issuer issuer = new Issuer()) {
            Users users = new Users(Issuer.NAME, Issuer.AUDIENCE, Issuer.SECRET, keysOf(issuer));
            assertThat(admit(users, Issuer.shared("sub", "ann")).subject()).isEqualTo("ann");
            assertThat(issuer.fetches).hasValue(0);
            assertThat(admit(users, issuer.token("sub", "bo")).subject()).isEqualTo("bo");
        }
    }

    @Test
    void theClockThatAgesKeysRuns() {
        long start = IssuerKeys.monotonicMillis();
        Eventually.holds("time passes", () -> IssuerKeys.monotonicMillis() > start);
    }

    @Test
    void anIssuerThatHasNeverAnsweredIsNotTheTokensFault() throws IOException {
        try (Issuer issuer = new Issuer()) {
            issuer.down = true;
            IssuerKeys keys = keysOf(issuer);
            assertRefused(new Users(Issuer.NAME, Issuer.AUDIENCE, null, keys), issuer.token(), Code.NOT_APPLIED);
        }
    }

    @Test
    void aKeyThatIsPublishedForEncryptionSignsNothing() throws Exception {
        ECKeyGenerator keys = new ECKeyGenerator(Curve.P_256);
        assertThat(SigningKey.published(keys.keyUse(KeyUse.SIGNATURE).generate()))
                .isNotNull();
        assertThat(SigningKey.published(keys.keyUse(KeyUse.ENCRYPTION).generate()))
                .isNull();
    }

    @Test
    void aKeyVerifiesOnlyTokensThatNameItOrNoKey() throws Exception {
        MACSigner signer = new MACSigner(Issuer.SECRET);
        SigningKey key = new SigningKey("k", JWSAlgorithm.HS256, new MACVerifier(Issuer.SECRET));
        for (String named : new String[] {"k", null, "other"}) {
            JWSHeader header =
                    new JWSHeader.Builder(JWSAlgorithm.HS256).keyID(named).build();
            assertThat(key.signed(SignedJWT.parse(Issuer.sign(header, signer))))
                    .as("naming %s", named)
                    .isEqualTo(!"other".equals(named));
        }
    }

    @Test
    void aVerifierThatFailsAdmitsNobody() throws Exception {
        SigningKey mismatched =
                new SigningKey(null, JWSAlgorithm.HS256, new ECDSAVerifier(new ECKeyGenerator(Curve.P_256).generate()));
        assertThat(mismatched.signed(SignedJWT.parse(Issuer.shared()))).isFalse();
    }

    @Test
    void keysAtAUrlAreFetchedBeforeAnyTokenAsks() throws IOException {
        try (Issuer issuer = new Issuer()) {
            IssuerKeys.at(issuer.keys());
            Eventually.holds("the issuer is asked", () -> issuer.fetches.get() == 1);
        }
    }

    @Test
    void aRefreshSaysWhetherItReadTheKeys() throws IOException {
        try (Issuer issuer = new Issuer()) {
            IssuerKeys keys = keysOf(issuer);
            assertThat(keys.refresh().join()).isTrue();
            issuer.down = true;
            millis.addAndGet(IssuerKeys.PAUSE_MILLIS);
            assertThat(keys.refresh().join()).isFalse();
        }
    }

    private IssuerKeys keysOf(Issuer issuer) {
        return new IssuerKeys(IssuerKeys.fetching(issuer.keys(), 60_000), millis::get, 60_000);
    }

    private static Caller admit(Users users, String token) {
        users.learnKeyOf(token).join();
        return users.verify(token);
    }

    private static void assertRefused(Users users, String token, Code code) {
        assertThatThrownBy(() -> admit(users, token))
                .isInstanceOfSatisfying(
                        Refusal.class, refusal -> assertThat(refusal.code()).isEqualTo(code))
                .hasMessageNotContaining(token);
    }
}
