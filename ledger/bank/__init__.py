"""Direct debit through the banks' Zengin files (全銀協 預金口座振替, type 91)."""
