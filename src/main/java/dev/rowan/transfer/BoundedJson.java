package dev.rowan.transfer;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonParseException;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.IOContext;
import com.fasterxml.jackson.core.json.UTF8StreamJsonParser;
import com.fasterxml.jackson.core.sym.ByteQuadsCanonicalizer;
import com.fasterxml.jackson.core.util.JsonParserDelegate;
import dev.rowan.table.Refusal;
import java.io.IOException;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/**
 * Makes parsers that refuse a repeated member, and whose memory does not grow with the names that they meet. Jackson's
 * own keep up to 6,000 names of any length from one document to the next, and every name of an open object.
 */
final class BoundedJson extends JsonFactory {
    BoundedJson(JsonFactoryBuilder settings) {
        super(settings.disable(Feature.CANONICALIZE_FIELD_NAMES));
    }

    /** Without its table of names, Jackson would decode the bytes first, and no longer know their offsets. */
    @Override
    protected JsonParser _createParser(byte[] utf8, int offset, int length, IOContext context) {
        ByteQuadsCanonicalizer noNames = _byteSymbolCanonicalizer.makeChildOrPlaceholder(_factoryFeatures);
        return new Strict(new UTF8StreamJsonParser(
                context, _parserFeatures, null, null, noNames, utf8, offset, offset + length, 0, false));
    }

    @Override
    protected JsonParser _createParser(Reader text, IOContext context) throws IOException {
        return new Strict(super._createParser(text, context));
    }

    /** What it skips is not checked. */
    private static final class Strict extends JsonParserDelegate {
        private final OpenMembers members = new OpenMembers();

        Strict(JsonParser parser) {
            super(parser);
        }

        @Override
        public @Nullable JsonToken nextToken() throws IOException {
            JsonToken token = delegate.nextToken();
            if (token == JsonToken.START_OBJECT) {
                members.enter();
            } else if (token == JsonToken.END_OBJECT) {
                members.leave();
            } else if (token == JsonToken.FIELD_NAME && !members.add(currentName())) {
                throw new JsonParseException(this, "Duplicate field " + Refusal.quote(currentName()));
            }
            return token;
        }

        @Override
        public @Nullable JsonToken nextValue() throws IOException {
            JsonToken token = nextToken();
            return token == JsonToken.FIELD_NAME ? nextToken() : token;
        }

        @Override
        public JsonParser skipChildren() throws IOException {
            if (currentToken() == JsonToken.START_OBJECT) {
                members.leave();
            }
            return super.skipChildren();
        }
    }
}
