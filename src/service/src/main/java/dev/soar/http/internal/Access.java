package dev.soar.http.internal;

import dev.soar.topics.internal.SoarConfig;
import io.javalin.http.Context;
import io.javalin.http.HandlerType;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Base64;
import java.util.Objects;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;
import org.jspecify.annotations.Nullable;

/** Who may use the API: the holder of a token, or with none set, a program on this machine. */
final class Access {
  private static final Pattern LOOPBACK_HOST =
      Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d+)?");
  private static final String BEARER = "Bearer ";
  private static final String RATER = "rater.";
  private static final String MAC = "HmacSHA256";

  private final @Nullable String readToken;
  private final @Nullable String writeToken;

  private Access(@Nullable String readToken, @Nullable String writeToken) {
    this.readToken = readToken;
    this.writeToken = writeToken;
  }

  /** Refuses settings that would leave the API open to other machines. */
  static Access of(SoarConfig config) {
    String readToken = token(config.getPassword(SoarConfig.HTTP_READ_TOKEN));
    String writeToken = token(config.getPassword(SoarConfig.HTTP_WRITE_TOKEN));
    String host = config.getString(SoarConfig.HTTP_HOST);
    String both = SoarConfig.HTTP_READ_TOKEN + " and " + SoarConfig.HTTP_WRITE_TOKEN;
    if (readToken == null && writeToken == null) {
      if (!isLoopback(host)) {
        throw new ConfigException(
            "%s is %s, which other machines can reach: set %s"
                .formatted(SoarConfig.HTTP_HOST, host, both));
      }
    } else if (readToken == null || writeToken == null || readToken.equals(writeToken)) {
      throw new ConfigException("set both " + both + ", to different values");
    }
    return new Access(readToken, writeToken);
  }

  void check(Context http) {
    checkOrigin(http);
    if (readToken == null || writeToken == null) {
      // A hostile page can point a name of its own at 127.0.0.1, and so become the same origin.
      if (!LOOPBACK_HOST.matcher(Objects.requireNonNullElse(http.host(), "localhost")).matches()) {
        throw new ApiError(403, "forbidden", "with no tokens set, address the API as localhost");
      }
      return;
    }
    String given = tokenOf(http);
    if (same(given, writeToken)) {
      return;
    }
    if (!same(given, readToken)) {
      if (given.startsWith(RATER)) {
        throw new ApiError(
            403, "forbidden", "a rater's token may only rate, as that rater in that experiment");
      }
      throw new ApiError(
          401, "unauthorized", "send a valid token as `Authorization: Bearer TOKEN`");
    }
    if (!HandlerType.GET.equals(http.method())) {
      throw new ApiError(403, "forbidden", "this token may only read");
    }
  }

  /** As {@link #check}, but it also lets in the holder of this rater's token. */
  void checkRater(Context http, String experiment, String rater) {
    if (writeToken != null && same(tokenOf(http), raterToken(experiment, rater))) {
      checkOrigin(http);
    } else {
      check(http);
    }
  }

  /**
   * Signs the two names with the write token. So every instance knows the token with nothing
   * stored, and changing the write token ends every link. With no tokens set, there is none.
   */
  String raterToken(String experiment, String rater) {
    if (writeToken == null) {
      return "";
    }
    try {
      Mac mac = Mac.getInstance(MAC);
      mac.init(new SecretKeySpec(writeToken.getBytes(StandardCharsets.UTF_8), MAC));
      String names = RATER + experiment.length() + ":" + experiment + rater;
      return RATER
          + Base64.getUrlEncoder()
              .withoutPadding()
              .encodeToString(mac.doFinal(names.getBytes(StandardCharsets.UTF_8)));
    } catch (GeneralSecurityException absent) {
      throw new IllegalStateException("every JVM has " + MAC, absent);
    }
  }

  /** OFREP has a second header for it. */
  private static String tokenOf(Context http) {
    String header = Objects.requireNonNullElse(http.header("Authorization"), "");
    if (header.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
      return header.substring(BEARER.length()).strip();
    }
    String apiKey = http.path().startsWith(OfrepRoutes.PATH) ? http.header("X-API-Key") : null;
    return apiKey == null ? "" : apiKey.strip();
  }

  /** A browser's own word is taken first, since a proxy may have rewritten the Host header. */
  private static void checkOrigin(Context http) {
    String site = http.header("Sec-Fetch-Site");
    String origin = http.header("Origin");
    boolean foreign =
        site != null
            ? !site.equals("same-origin") && !site.equals("none")
            : origin != null
                && !origin.replaceFirst("^https?://", "").equalsIgnoreCase(http.host());
    if (foreign) {
      throw new ApiError(403, "forbidden", "a page on another origin cannot use this API");
    }
  }

  private static boolean same(String given, String token) {
    return MessageDigest.isEqual(
        given.getBytes(StandardCharsets.UTF_8), token.getBytes(StandardCharsets.UTF_8));
  }

  private static @Nullable String token(@Nullable Password setting) {
    return setting == null || setting.value().isBlank() ? null : setting.value().strip();
  }

  private static boolean isLoopback(String host) {
    try {
      return !host.isBlank()
          && Arrays.stream(InetAddress.getAllByName(host)).allMatch(InetAddress::isLoopbackAddress);
    } catch (UnknownHostException unknown) {
      throw new ConfigException(SoarConfig.HTTP_HOST, host, "it is not an address of this machine");
    }
  }
}
