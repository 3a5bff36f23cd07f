       01  INVOICE.
           05  ACCOUNT-ID        PIC X(12).
           05  CUSTOMER-NAME     PIC X(30).
           05  STREET            PIC X(30).
           05  TOWN              PIC X(20).
           05  BILLED-CCYYMMDD   PIC 9(8).
           05  TARIFF            PIC X.
               88  HOME          VALUE 'H'.
               88  BUSINESS      VALUE 'B'.
           05  DAYS-BILLED       PIC S9(4) COMP.
           05  STANDING-CHARGE   PIC S9(5)V99 COMP-3.
           05  BAND OCCURS 4 TIMES.
               10  ENERGY        PIC S9(9) COMP-3.
               10  PRICE         PIC S9(3)V9(4) COMP-3.
               10  AMOUNT        PIC S9(9)V99 COMP-3.
           05  TAX               PIC S9(7)V99 COMP-3.
           05  BALANCE           PIC S9(9)V99.
           05  FILLER            PIC X(10).
