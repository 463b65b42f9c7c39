package dev.rowan.transfer;

/** The forms that rows travel in. */
public enum Format {
    JSON("application/json"),
    NDJSON("application/x-ndjson"),
    CSV("text/csv;charset=utf-8"),
    TSV("text/tab-separated-values;charset=utf-8"),
    TUTORIAL("application/octet-stream"),
    COURSE("application/octet-stream"),
    XLSX("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet");

    private final String contentType;

    Format(String contentType) {
        this.contentType = contentType;
    }

    public String contentType() {
        return contentType;
    }

    public boolean isClassic() {
        return this == TUTORIAL || this == COURSE;
    }
}
