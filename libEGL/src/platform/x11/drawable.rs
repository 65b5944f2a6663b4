//! Sends images to a window or pixmap.
//!
//! Each goes whole, whatever damage the program names: a window loses what other windows cover.

use super::back_pixmap::BackPixmap;
use super::gate::Gate;
use super::helper_connection::HelperConnection;
use super::resizes::Resizes;
use super::segment::Segment;
use super::sigpipe::IgnoreSigpipe;
use super::{Server, pixels};
use crate::egl;
use crate::error::{Error, Result, require};
use crate::platform::{Drawable, DrawableKind, PixelSink, Presentation, Size};
use std::sync::Arc;
use tegula_raster::transfer::{Pixels, PixelsMut, convert_flipped};
use tegula_raster::{Format, ImageReader, ImageWriter, Rect};
use x11rb::connection::{Connection, RequestConnection, SequenceNumber};
use x11rb::protocol::shm;
use x11rb::protocol::xproto::{self, ConnectionExt, CreateGCAux, ImageFormat};

pub struct XDrawable {
    server: Arc<Server>,
    id: xproto::Drawable,
    graphics: xproto::Gcontext,
    depth: u8,
    format: Format,
    /// The error for a drawable or a server that has gone.
    gone: Error,
    /// The size that the server last reported.
    size: Size,
    resizes: Option<Resizes>,
    /// A request of ours such that the program's before it have all been carried out.
    last_request: SequenceNumber,
    uses_shared_memory: bool,
    segment: Option<Segment>,
    back_pixmap: Option<BackPixmap>,
    gate: Option<Gate>,
}

impl XDrawable {
    pub fn open(server: Arc<Server>, kind: DrawableKind, id: u32) -> Result<Self> {
        let _guard = IgnoreSigpipe::new();
        let connection = &server.connection;
        let gone = Error::new(kind.error_code(), "the X server has no such window or pixmap");
        let depth = connection.get_geometry(id).map_err(|_| gone)?.reply().map_err(|_| gone)?.depth;
        let attributes = connection.get_window_attributes(id).map_err(|_| gone)?.reply();
        let visual = attributes.ok().map(|window| window.visual);
        require(visual.is_some() == (kind == DrawableKind::Window), gone.code, gone.cause)?;
        let format = pixels::format(connection.setup(), depth, visual)
            .ok_or(Error::new(egl::BAD_MATCH, "the drawable's pixel format is not supported"))?;

        let graphics = connection.generate_id().map_err(|_| gone)?;
        let request = connection.create_gc(graphics, id, &CreateGCAux::new().graphics_exposures(0));
        request.map_err(|_| gone)?.check().map_err(|_| gone)?;
        // Events on a connection of our own are in no order with what the program knows.
        let is_watched = visual.is_some() && server.display.is_programs_connection();
        let mut drawable = Self {
            uses_shared_memory: server.has_shared_memory,
            resizes: is_watched.then(|| Resizes::watch(&server, id)).flatten(),
            server,
            id,
            graphics,
            depth,
            format,
            gone,
            size: [0, 0],
            last_request: 0,
            segment: None,
            back_pixmap: None,
            gate: None,
        };
        drawable.round_trip().map(|()| drawable)
    }

    /// Learns the size, and waits for all earlier requests, so the server has read the segment too.
    fn round_trip(&mut self) -> Result<()> {
        let request = self.server.connection.get_geometry(self.id).map_err(|_| self.gone)?;
        self.last_request = request.sequence_number();
        let geometry = request.reply().map_err(|_| self.gone)?;
        self.size = [geometry.width.into(), geometry.height.into()];
        Ok(())
    }

    /// Whether the program has sent no request, and so no resize, since our last round trip.
    fn is_program_quiet(&mut self) -> bool {
        let Ok(request) = self.server.connection.no_operation() else { return false };
        let is_next = request.sequence_number() == self.last_request + 1;
        request.ignore_error();
        self.last_request += u64::from(is_next);
        is_next
    }

    /// Gives the segment exactly `len` bytes, or gives up on shared memory.
    fn prepare_segment(&mut self, len: usize) {
        let connection = &self.server.connection;
        if let Some(unfit) = self.segment.take_if(|segment| segment.len != len) {
            unfit.detach(connection);
        }
        if self.segment.is_none() && self.uses_shared_memory {
            self.segment = Segment::attach(connection, len);
            self.uses_shared_memory = self.segment.is_some();
        }
    }

    /// Fits the segment to an image, and waits until the server has read the last one from it.
    fn prepare_frame(&mut self, [width, height]: Size) -> Result<()> {
        self.prepare_segment(pixels::row_stride(self.format, width) * height as usize);
        self.round_trip()
    }

    fn segment_writer(&self, how: Presentation) -> Option<impl FnOnce(&ImageReader) + use<>> {
        let memory = Arc::clone(&self.segment.as_ref()?.memory);
        let (format, depth) = (self.format, self.depth);
        Some(move |image: &ImageReader| {
            let source = source(image, depth, how);
            let Pixels { width, height, .. } = source;
            let (mut memory, row_stride) = (memory.lock(), pixels::row_stride(format, width));
            let target = PixelsMut { bytes: memory.bytes_mut(), format, width, height, row_stride };
            convert_flipped(source, target);
        })
    }

    /// The server copies from the segment while we draw the next frame.
    fn put_shared(&mut self, size: Size) -> Option<()> {
        let [width, height] = size.map(|extent| extent as u16);
        let request = shm::PutImageRequest {
            drawable: self.id,
            gc: self.graphics,
            total_width: width,
            total_height: height,
            src_x: 0,
            src_y: 0,
            src_width: width,
            src_height: height,
            dst_x: 0,
            dst_y: 0,
            depth: self.depth,
            format: ImageFormat::Z_PIXMAP.into(),
            send_event: false,
            shmseg: self.segment.as_ref()?.id,
            offset: 0,
        };
        let request = self.server.connection.send_trait_request_without_reply(request).ok()?;
        self.last_request += u64::from(request.sequence_number() == self.last_request + 1);
        request.ignore_error();
        Some(())
    }

    fn put_through_socket(&mut self, image: &ImageReader, source: Pixels) -> Option<()> {
        let size = [source.width, source.height];
        let mut back_pixmap = match self
            .back_pixmap
            .take()
            .filter(|back_pixmap| back_pixmap.size == size)
        {
            Some(back_pixmap) => back_pixmap,
            None => {
                BackPixmap::new(Arc::clone(&self.server), self.id, self.depth, self.format, size)?
            }
        };
        back_pixmap.update(self.graphics, image, source)?;
        back_pixmap.copy_to(self.graphics, self.id)?;
        self.back_pixmap = Some(back_pixmap);
        Some(())
    }
}

fn source(image: &ImageReader, depth: u8, how: Presentation) -> Pixels<'_> {
    let mut source = image.plane(0, 0);
    if how.is_opaque && depth == 32 {
        // With the alpha channel left out, the conversion writes ones.
        source.format = pixels::without_alpha(source.format);
    }
    source
}

impl Drawable for XDrawable {
    fn id(&self) -> usize {
        self.id as usize
    }

    fn size(&mut self) -> Result<Size> {
        let _guard = IgnoreSigpipe::new();
        if !(self.resizes.is_some() && self.is_program_quiet()) {
            self.round_trip()?;
        }
        self.size = self.resizes.as_mut().and_then(Resizes::latest).unwrap_or(self.size);
        Ok(self.size)
    }

    fn wait(&mut self) -> Result<()> {
        let _guard = IgnoreSigpipe::new();
        self.round_trip()
    }

    fn present(
        &mut self,
        image: &ImageReader,
        _: Option<&[Rect]>,
        how: Presentation,
    ) -> Result<()> {
        let _guard = IgnoreSigpipe::new();
        let size = [image.layout.width, image.layout.height];
        self.prepare_frame(size)?;
        if let Some(write) = self.segment_writer(how) {
            write(image);
            self.put_shared(size).ok_or(self.gone)?;
        } else {
            self.put_through_socket(image, source(image, self.depth, how)).ok_or(self.gone)?;
        }
        self.server.connection.flush().map_err(|_| self.gone)?;
        if !self.server.display.is_programs_connection() {
            // Nothing else orders our requests before the program's next ones.
            self.round_trip()?;
        }
        Ok(())
    }

    fn can_present_early(&mut self) -> bool {
        let Server { display, connection, helper, .. } = &*self.server;
        if self.gate.is_none() && self.uses_shared_memory && display.is_programs_connection() {
            let _guard = IgnoreSigpipe::new();
            let helper = helper.get_or_init(|| HelperConnection::shared_with(connection));
            self.gate = helper.as_ref().and_then(Gate::new);
        }
        self.gate.is_some()
    }

    fn present_early(&mut self, size: Size, how: Presentation) -> Result<Option<PixelSink>> {
        let _guard = IgnoreSigpipe::new();
        self.prepare_frame(size)?;
        let Some((write, gate)) = self.segment_writer(how).zip(self.gate.as_mut()) else {
            return Ok(None);
        };
        let Some(hold) = gate.close(&self.server.connection, self.last_request) else {
            return Ok(None);
        };
        self.last_request = hold.last_request;
        self.put_shared(size).ok_or(self.gone)?;
        self.server.connection.flush().map_err(|_| self.gone)?;
        Ok(Some(Box::new(move |image| {
            write(image);
            drop(hold);
        })))
    }

    fn read(&mut self, image: &mut ImageWriter) -> Result<()> {
        let _guard = IgnoreSigpipe::new();
        let (width, height) = (image.layout.width, image.layout.height);
        let (connection, all_planes) = (&self.server.connection, u32::MAX);
        let reply = connection
            .get_image(
                ImageFormat::Z_PIXMAP,
                self.id,
                0,
                0,
                width as u16,
                height as u16,
                all_planes,
            )
            .map_err(|_| self.gone)?
            .reply()
            .map_err(|_| self.gone)?;
        let (format, row_stride) = (self.format, pixels::row_stride(self.format, width));
        let is_whole = reply.data.len() >= row_stride * height as usize;
        require(is_whole, self.gone.code, "the X server sent a short image")?;
        let source = Pixels { bytes: &reply.data, format, width, height, row_stride };
        convert_flipped(source, image.plane(0, 0));
        Ok(())
    }
}

impl Drop for XDrawable {
    fn drop(&mut self) {
        let _guard = IgnoreSigpipe::new();
        let connection = &self.server.connection;
        (self.back_pixmap, self.resizes) = (None, None);
        if let Some(segment) = self.segment.take() {
            segment.detach(connection);
        }
        if let Ok(request) = connection.free_gc(self.graphics) {
            request.ignore_error();
        }
        connection.flush().ok();
    }
}
