using System.Xml;

namespace SupplyChain.Importing.Sheets;

/// <summary>What a sheet's XML says and ExcelDataReader does not.</summary>
/// <param name="Errors">Cells like #REF!, which the reader gives as empty and a table would take for zero.</param>
internal sealed record SheetMarkup(Dictionary<(int Row, int Column), string> Errors, Tally HiddenRows)
{
    public static SheetMarkup Read(XmlReader xml)
    {
        var errors = new Dictionary<(int, int), string>();
        var hiddenRows = new Tally();
        bool isUncountedHidden = false;
        (int row, int column, string? type) = (0, 0, null);
        while (xml.Read())
        {
            if (xml.NodeType != XmlNodeType.Element)
                continue;
            switch (xml.LocalName)
            {
                case "row":
                    (row, column) = (xml.GetAttribute("r") is { } number ? XmlConvert.ToInt32(number) : row + 1, -1);
                    isUncountedHidden = xml.GetAttribute("hidden") is "1" or "true";
                    break;
                case "c":
                    column =
                        xml.GetAttribute("r")?.TakeWhile(char.IsAsciiLetter).Aggregate(0, (n, letter) => n * 26 + (letter & 31))
                            - 1
                        ?? column + 1;
                    type = xml.GetAttribute("t");
                    break;
                case "f" when xml.Depth == 4:
                    errors[(row, column)] = "a formula that was never calculated";
                    break;
                case "v" or "is":
                    if (isUncountedHidden)
                        hiddenRows.Add(row);
                    isUncountedHidden = false;
                    string value = !xml.IsEmptyElement && xml.Read() ? xml.Value : "";
                    if (type == "e")
                        errors[(row, column)] = $"the error {Wording.Quote(value)}";
                    else if (value.Length > 0 || type is "str" or "inlineStr")
                        errors.Remove((row, column));
                    break;
            }
        }
        return new(errors, hiddenRows);
    }
}
