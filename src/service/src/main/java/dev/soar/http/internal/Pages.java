package dev.soar.http.internal;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.NotFoundResponse;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;

/** The files that hold no data, and so need no token: the dashboard and the API's description. */
final class Pages {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final Map<String, String> TYPES =
      Map.of("html", "text/html", "css", "text/css", "js", "text/javascript");

  private Pages() {}

  static void addTo(RoutesConfig routes) {
    routes.get("/", http -> send(http, "index.html"));
    routes.get("/dashboard/{file}", http -> send(http, http.pathParam("file")));
    routes.get("/openapi.json", http -> new Answer(200, OpenApi.describe()).send(http));
  }

  private static void send(Context http, String file) throws IOException {
    String type = TYPES.get(file.substring(file.lastIndexOf('.') + 1));
    if (type == null || !file.matches("[\\w-]+(\\.\\w+)+")) {
      throw new NotFoundResponse();
    }
    try (InputStream in =
        Pages.class.getResourceAsStream(
            (file.startsWith("uPlot.") ? UPLOT : "dashboard/") + file)) {
      if (in == null) {
        throw new NotFoundResponse();
      }
      http.contentType(type + "; charset=utf-8").result(in.readAllBytes());
    }
  }
}
