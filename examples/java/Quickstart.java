import dev.superstep.client.BulkWriter;
import dev.superstep.client.SuperstepClient;
import dev.superstep.v1.CreateCollectionRequest;
import dev.superstep.v1.Hit;
import dev.superstep.v1.SearchRequest;
import dev.superstep.v1.Write;

/** From the unpacked archive: {@code java -cp 'lib/*' examples/java/Quickstart.java}. */
final class Quickstart {
  private static final String SHOP = "example-java";

  private Quickstart() {}

  public static void main(String[] arguments) {
    String brokers = System.getenv().getOrDefault("SUPERSTEP_BROKER", "127.0.0.1:7420");
    try (SuperstepClient client = SuperstepClient.connect(brokers.split(","))) {
      client.createCollection(CreateCollectionRequest.newBuilder().setCollection(SHOP).build());
      client.put(SHOP, "1", "{\"name\": \"red shoes\", \"price\": 49.5}");

      try (BulkWriter writer = client.bulkWriter(SHOP)) {
        for (int i = 2; i <= 100; i++) {
          String document = "{\"name\": \"red socks\", \"price\": " + i * 100 + "}";
          writer.add(
              Write.newBuilder().setId("" + i).setDocument(document).build(),
              result -> {
                if (result.hasError()) {
                  System.err.println(result.getId() + ": " + result.getError().getMessage());
                }
              });
        }
      }

      // The client carries the tokens of its writes, so any broker finds them at once.
      SearchRequest search =
          SearchRequest.newBuilder()
              .setCollection(SHOP)
              .setQuery("red")
              .setFilter("price:<100")
              .build();
      for (Hit hit : client.search(search).getHitsList()) {
        System.out.println(hit.getId() + " " + hit.getDocument());
      }
      client.dropCollection(SHOP);
    }
  }
}
