package example.bare;

import org.springframework.boot.autoconfigure.SpringBootApplication;

/** Needs no configuration. */
@SpringBootApplication
public class BareApplication {}
