package raygi.worker;

/** The remarks are lines of KEY=VALUE. */
record Reply(String status, String text, String remarks) {
    Reply(String status, String text) {
        this(status, text, "");
    }
}
