using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace SupplyChain.Archive.Migrations
{
    /// <inheritdoc />
    public partial class BatchesAndStages : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            // A constant default rewrites no row: each stored replica becomes a batch of one where it lies.
            migrationBuilder.AddColumn<short>(
                name: "count",
                table: "replicas",
                type: "smallint",
                nullable: false,
                defaultValue: (short)1);

            migrationBuilder.AddColumn<int>(
                name: "span",
                table: "pending_chunks",
                type: "integer",
                nullable: false,
                defaultValue: 1);

            migrationBuilder.AddColumn<int>(
                name: "cutting_version",
                table: "experiments",
                type: "integer",
                nullable: false,
                defaultValue: 1);

            migrationBuilder.AddColumn<int>(
                name: "queued_span",
                table: "experiments",
                type: "integer",
                nullable: false,
                defaultValue: 1);

            migrationBuilder.AddColumn<int>(
                name: "stage_start",
                table: "experiments",
                type: "integer",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.CreateTable(
                name: "checkpoint_parts",
                columns: table => new
                {
                    experiment_id = table.Column<Guid>(type: "uuid", nullable: false),
                    chunk = table.Column<int>(type: "integer", nullable: false),
                    part = table.Column<int>(type: "integer", nullable: false),
                    data = table.Column<byte[]>(type: "bytea", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_checkpoint_parts", x => new { x.experiment_id, x.chunk, x.part });
                    table.ForeignKey(
                        name: "fk_checkpoint_parts_pending_chunks_experiment_id_chunk",
                        columns: x => new { x.experiment_id, x.chunk },
                        principalTable: "pending_chunks",
                        principalColumns: new[] { "experiment_id", "chunk" },
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "chunk_outputs",
                columns: table => new
                {
                    experiment_id = table.Column<Guid>(type: "uuid", nullable: false),
                    chunk = table.Column<int>(type: "integer", nullable: false),
                    data = table.Column<byte[]>(type: "bytea", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_chunk_outputs", x => new { x.experiment_id, x.chunk });
                    table.ForeignKey(
                        name: "fk_chunk_outputs_experiments_experiment_id",
                        column: x => x.experiment_id,
                        principalTable: "experiments",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            // Random digits do not compress, and a batch is read whole, so it stays in its page.
            migrationBuilder.Sql("ALTER TABLE replicas SET (toast_tuple_target = 8160)");
            migrationBuilder.Sql("ALTER TABLE checkpoint_parts ALTER data SET STORAGE EXTERNAL");
            migrationBuilder.Sql("ALTER TABLE chunk_outputs ALTER data SET STORAGE EXTERNAL");
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.Sql("DELETE FROM replicas WHERE count > 1");

            migrationBuilder.DropTable(
                name: "checkpoint_parts");

            migrationBuilder.DropTable(
                name: "chunk_outputs");

            migrationBuilder.DropColumn(
                name: "count",
                table: "replicas");

            migrationBuilder.DropColumn(
                name: "span",
                table: "pending_chunks");

            migrationBuilder.DropColumn(
                name: "cutting_version",
                table: "experiments");

            migrationBuilder.DropColumn(
                name: "queued_span",
                table: "experiments");

            migrationBuilder.DropColumn(
                name: "stage_start",
                table: "experiments");
        }
    }
}
