"""PostgreSQL: connections and COPY here, and a folder for each other job."""
