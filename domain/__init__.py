"""The rules of gas billing. Nothing here touches a file, a clock, SQL or the network."""
