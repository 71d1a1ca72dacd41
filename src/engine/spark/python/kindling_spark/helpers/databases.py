"""Tables from a database server, and tables that are written into the script."""

import json
import os
import re
from urllib.parse import parse_qsl, quote, unquote, urlsplit

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

from .stages import DataError, quote_name


def cast_texts(texts: DataFrame, types: dict[str, str]) -> DataFrame:
    """Gives the text columns c0, c1 and so on their names and types."""
    columns = []
    for position, (name, kind) in enumerate(types.items()):
        value = f"CAST(c{position} AS {kind})"
        if kind == "float":
            # By way of its shortest text, a stored 0.1 becomes 0.1 and not 0.10000000149.
            value = f"CAST(CAST({value} AS string) AS double)"
        if kind == "double":
            value = f"nanvl({value}, NULL)"
        columns.append(f"{value} AS {quote_name(name)}")
    return texts.selectExpr(*columns)


def create_table(
    spark: SparkSession, types: dict[str, str], rows: list[list[str | None]]
) -> DataFrame:
    """Unlike createDataFrame, this needs no matching Python on the executors."""
    parsed = F.from_json(F.lit(json.dumps(rows)), "array<array<string>>")
    lines = spark.range(1, numPartitions=1).select(F.explode(parsed).alias("cells"))
    texts = lines.selectExpr(*(f"cells[{index}] AS c{index}" for index in range(len(types))))
    return cast_texts(texts, types).cache()


def get_database_login(variable: str) -> dict[str, str]:
    """The parts of the URL in that environment variable. No message repeats any of it."""
    if not os.environ.get(variable):
        raise DataError(
            "unknown-connection",
            f"Set the environment variable {variable} to SCHEME://USER:PASSWORD@HOST/DATABASE.",
        )
    url = urlsplit(os.environ[variable].strip())
    options = dict(parse_qsl(url.query))
    is_local = re.fullmatch(r"localhost|127(\.\d+){3}|::1", url.hostname or "")
    usual = "disable" if is_local and "sslrootcert" not in options else "verify-full"
    mode = options.get("sslmode", usual).replace("require", "verify-full")
    is_cut = url.fragment or "@" in url.path + url.query
    if is_cut or not url.hostname or mode not in ("disable", "verify-ca", "verify-full"):
        raise DataError(
            "bad-connection",
            f"{variable} is not valid. Check sslmode, and percent-encode the password.",
        )
    return {
        "host": url.netloc.rpartition("@")[2],
        "database": unquote(url.path[1:]),
        "user": unquote(url.username or ""),
        "password": unquote(url.password or ""),
        "mode": mode,
        "authority": options.get("sslrootcert", ""),
    }


def load_query(
    spark: SparkSession, login: dict[str, str], query: str, options: dict[str, str]
) -> DataFrame:
    reader = spark.read.format("jdbc").options(user=login["user"], password=login["password"])
    return reader.options(query=query, fetchsize="5000", **options).load()


def read_postgresql(
    spark: SparkSession, variable: str, query: str, types: dict[str, str]
) -> DataFrame:
    """Reads a query of text columns in a read-only transaction."""
    login = get_database_login(variable)
    options = {
        "url": f"jdbc:postgresql://{login['host']}/{quote(login['database'])}",
        "driver": "org.postgresql.Driver",
        "sslmode": login["mode"],
        "readOnly": "true",
        "readOnlyMode": "always",
        "sessionInitStatement": "SET TRANSACTION READ ONLY; SET TimeZone = 'UTC'; "
        "SET IntervalStyle = 'postgres'; SET bytea_output = 'hex'; SET extra_float_digits = 3",
    }
    if login["authority"]:
        options["sslrootcert"] = login["authority"]
    else:
        options["sslfactory"] = "org.postgresql.ssl.DefaultJavaSSLFactory"
    return cast_texts(load_query(spark, login, query, options), types)


def read_mysql(spark: SparkSession, variable: str, query: str, types: dict[str, str]) -> DataFrame:
    """Reads a query of text columns from MySQL or MariaDB, in a read-only session."""
    login = get_database_login(variable)
    options = {
        # Spark quotes names the MySQL way only under this scheme.
        "url": f"jdbc:mysql://{login['host']}/?permitMysqlScheme",
        "driver": "org.mariadb.jdbc.Driver",
        "sslMode": login["mode"],
        "allowLocalInfile": "false",
        "allowPublicKeyRetrieval": "true",
        "initSql": "SET SESSION TRANSACTION READ ONLY",
        "sessionInitStatement": "SET time_zone = '+00:00', sql_select_limit = 18446744073709551615",
    }
    if login["database"]:
        options["database"] = login["database"]
    if login["authority"]:
        options["serverSslCert"] = login["authority"]
    return cast_texts(load_query(spark, login, query, options), types)
