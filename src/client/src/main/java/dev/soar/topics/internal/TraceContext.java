package dev.soar.topics.internal;

import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** The W3C header that ties a request, its decision and its outcome to one trace. */
public final class TraceContext {
  public static final String HEADER = "traceparent";

  private static final Pattern FORM =
      Pattern.compile("[0-9a-f]{2}-[0-9a-f]{32}-[0-9a-f]{16}-[0-9a-f]{2}(-[\\x21-\\x7e]{0,64})?");

  private TraceContext() {}

  /** As the standard asks, one that is not well formed is passed over. */
  public static @Nullable String of(Headers headers) {
    Header header = headers.lastHeader(HEADER);
    String text =
        header == null || header.value() == null
            ? null
            : new String(header.value(), StandardCharsets.UTF_8);
    return text != null && FORM.matcher(text).matches() ? text : null;
  }

  public static Headers addTo(Headers headers, @Nullable String context) {
    return context == null
        ? headers
        : headers.add(HEADER, context.getBytes(StandardCharsets.UTF_8));
  }
}
