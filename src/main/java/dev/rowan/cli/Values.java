package dev.rowan.cli;

import dev.rowan.http.PublicUrl;
import dev.rowan.page.Header;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Option values with a syntax or a range of their own. */
final class Values {
    private Values() {}

    /** Bytes, such as 64m. */
    static final class Size implements ITypeConverter<Long> {
        private static final Pattern SIZE = Pattern.compile("(?i)([0-9]{1,12}) ?(?:([kmg])i?)?b?");
        private static final long LEAST = 64 * 1024;

        @Override
        public Long convert(String text) {
            Matcher parts = SIZE.matcher(text);
            int shift = !parts.matches() || parts.group(2) == null
                    ? 0
                    : 10 * (1 + "kmg".indexOf(parts.group(2).toLowerCase(Locale.ROOT)));
            long most = Runtime.getRuntime().maxMemory() / 2;
            require(parts.matches(), text, "a size such as 64m");
            long count = Long.parseLong(parts.group(1));
            require(
                    count <= most >> shift && count << shift >= LEAST,
                    text,
                    "between 64k and half the heap, " + (most >> 20) + "m (java -Xmx sets the heap)");
            return count << shift;
        }
    }

    /** A power of two that a page can be. */
    static final class PageSize implements ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            require(
                    text.matches("[0-9]{1,6}") && Header.isPageSize(Integer.parseInt(text)),
                    text,
                    "a power of two from 512 to 65536");
            return Integer.valueOf(text);
        }
    }

    /** A TCP port, or 0 for any free one. */
    static final class Port implements ITypeConverter<Integer> {
        @Override
        public Integer convert(String text) {
            require(text.matches("[0-9]{1,5}") && Integer.parseInt(text) <= 0xFFFF, text, "a port from 0 to 65535");
            return Integer.valueOf(text);
        }
    }

    /** A time in whole seconds. */
    static final class Seconds implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            require(text.matches("[1-9][0-9]{0,8}s?"), text, "a number of seconds, at least 1");
            return Duration.ofSeconds(Long.parseLong(text.replace("s", "")));
        }
    }

    /** A length of time, such as 7d. */
    static final class Span implements ITypeConverter<Duration> {
        @Override
        public Duration convert(String text) {
            require(text.matches("[1-9][0-9]{0,5}[smhd]"), text, "a time such as 90s, 30m, 36h or 7d");
            return Duration.parse((text.endsWith("d") ? "P" : "PT") + text);
        }
    }

    /** An RFC 3339 time, as microseconds since 1970. */
    static final class Moment implements ITypeConverter<Long> {
        @Override
        public Long convert(String text) {
            String wanted = "a time with its zone, such as 2026-03-01T14:05:00Z or 2026-03-01T15:05:00.25+01:00";
            require(text.matches("[0-9]{4}-.*"), text, wanted);
            try {
                Instant time = OffsetDateTime.parse(text.replace(' ', 'T')).toInstant();
                return TimeUnit.SECONDS.toMicros(time.getEpochSecond()) + time.getNano() / 1_000;
            } catch (DateTimeParseException e) {
                throw refusal(text, wanted);
            }
        }
    }

    /** A server's address, without a slash at its end. */
    static final class Url implements ITypeConverter<URI> {
        @Override
        public URI convert(String text) {
            String wanted = "a URL such as http://localhost:8080";
            URI url;
            try {
                url = new URI((text.contains("://") ? text : "http://" + text).replaceFirst("/+$", ""));
            } catch (URISyntaxException e) {
                throw refusal(text, wanted);
            }
            require(url.getHost() != null && url.getScheme().matches("(?i)https?"), text, wanted);
            require(url.getPort() != 0 && url.getPort() <= 0xFFFF, text, wanted + ": a port is from 1 to 65535");
            require(
                    url.getRawQuery() == null && url.getRawFragment() == null,
                    text,
                    wanted + ": leave out the ? or # and what follows");
            if (url.getRawUserInfo() != null) {
                throw new TypeConversionException("a URL takes no user or password; set ROWAN_TOKEN");
            }
            return url;
        }
    }

    /** Where a proxy serves Rowan. */
    static final class Public implements ITypeConverter<PublicUrl> {
        @Override
        public PublicUrl convert(String text) {
            require(text.contains("://"), text, "a whole URL such as https://example.com/rowan");
            try {
                return PublicUrl.of(new Url().convert(text));
            } catch (IllegalArgumentException e) {
                throw refusal(text, "a URL whose path has only letters, digits and . _ ~ -");
            }
        }
    }

    /** An empty one, which is what a shell makes of an unset variable, would mean the current directory. */
    static Path path(String text) {
        require(!text.isEmpty(), text, "a path");
        return Path.of(text);
    }

    static void require(boolean condition, String text, String wanted) {
        if (!condition) {
            throw refusal(text, wanted);
        }
    }

    private static TypeConversionException refusal(String text, String wanted) {
        return new TypeConversionException("'" + text + "' is not " + wanted);
    }
}
