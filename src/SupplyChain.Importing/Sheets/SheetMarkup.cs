using System.Xml;

namespace SupplyChain.Importing.Sheets;

/// <summary>What a sheet's XML says and ExcelDataReader does not.</summary>
/// <param name="Errors">Cells like #REF!, which the reader gives as empty and a table would take for zero.</param>
internal sealed record SheetMarkup(Dictionary<(int Row, int Column), string> Errors, List<int> HiddenRows)
{
    private const string Uncalculated = "a formula that was never calculated (open the workbook in a spreadsheet, and save it)";

    /// <param name="isStale">Whether formulas are to be calculated on opening. XlsxWriter asks for that, and stores 0 for each.</param>
    public static SheetMarkup Read(XmlReader xml, bool isStale)
    {
        var (zeros, formulas, hiddenRows) = (new List<(int, int)>(), 0, new List<int>());
        var errors = new Dictionary<(int, int), string>();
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
                    column = xml.GetAttribute("r") is { } place ? Ranges.Column(place) : column + 1;
                    type = xml.GetAttribute("t");
                    break;
                case "f" when xml.Depth == 4:
                    errors[(row, column)] = Uncalculated;
                    formulas++;
                    break;
                case "v" or "is":
                    if (isUncountedHidden)
                        hiddenRows.Add(row);
                    isUncountedHidden = false;
                    string value = !xml.IsEmptyElement && xml.Read() ? xml.Value : "";
                    if (type == "e")
                        errors[(row, column)] = $"the error {Quote(value)}";
                    else if ((value.Length > 0 || type is "str" or "inlineStr") && errors.Remove((row, column)) && value == "0")
                        zeros.Add((row, column));
                    break;
            }
        }
        if (isStale && 2 * zeros.Count > formulas)
            zeros.ForEach(cell => errors[cell] = Uncalculated);
        return new(errors, hiddenRows);
    }
}
