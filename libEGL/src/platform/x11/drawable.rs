//! Sends images to a window or pixmap.

use super::gate::Gate;
use super::mirror::Mirror;
use super::segment::Segment;
use super::sigpipe::IgnoreSigpipe;
use super::{Server, pixels};
use crate::egl;
use crate::error::{Error, Result, require};
use crate::platform::{Delivery, Drawable, DrawableKind, Presentation, Size, flip};
use std::sync::Arc;
use tegula_raster::transfer::{Pixels, PixelsMut, convert_flipped};
use tegula_raster::{Format, ImageReader, ImageWriter, Rect};
use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::shm;
use x11rb::protocol::xproto::{self, ConnectionExt, CreateGCAux, ImageFormat};

pub struct XDrawable {
    server: Arc<Server>,
    id: xproto::Drawable,
    graphics: xproto::Gcontext,
    depth: u8,
    format: Format,
    /// What to report when the drawable or its server has gone.
    gone: Error,
    uses_shared_memory: bool,
    segment: Option<Segment>,
    /// Whether the server may still be reading the segment.
    is_in_flight: bool,
    mirror: Option<Mirror>,
    gate: Gate,
}

impl XDrawable {
    pub fn open(server: Arc<Server>, kind: DrawableKind, id: u32) -> Result<Self> {
        let _guard = IgnoreSigpipe::new();
        let connection = &server.connection;
        let gone = Error::new(kind.error_code(), "the X server has no such window or pixmap");
        let depth = geometry(&server, id).ok_or(gone)?.depth;
        let is_window = connection.get_window_attributes(id).is_ok_and(|it| it.reply().is_ok());
        require(is_window == (kind == DrawableKind::Window), gone.code, gone.cause)?;
        let format = pixels::format(connection.setup(), depth)
            .ok_or(Error::new(egl::BAD_MATCH, "the drawable's pixel format is not supported"))?;

        let graphics = connection.generate_id().map_err(|_| gone)?;
        let request = connection.create_gc(graphics, id, &CreateGCAux::new().graphics_exposures(0));
        request.map_err(|_| gone)?.check().map_err(|_| gone)?;
        Ok(Self {
            uses_shared_memory: server.has_shared_memory,
            server,
            id,
            graphics,
            depth,
            format,
            gone,
            segment: None,
            is_in_flight: false,
            mirror: None,
            gate: Gate::default(),
        })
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

    /// Waits until the server has read the segment, and fits it to an image.
    fn prepare_frame(&mut self, [width, height]: Size) -> Result<()> {
        if self.is_in_flight {
            self.size()?;
        }
        let _guard = IgnoreSigpipe::new();
        self.prepare_segment(pixels::row_stride(self.format, width) * height as usize);
        Ok(())
    }

    /// Writes the damaged parts of an image into the segment, which mirrors all of it.
    fn segment_writer(
        &self,
        damage: &[Rect],
        how: Presentation,
    ) -> Option<impl FnOnce(&ImageReader) + use<>> {
        let memory = Arc::clone(&self.segment.as_ref()?.memory);
        let (format, depth, damage) = (self.format, self.depth, damage.to_vec());
        Some(move |image: &ImageReader| {
            let source = source(image, depth, how);
            let Pixels { width, height, .. } = source;
            let (mut memory, row_stride) = (memory.lock(), pixels::row_stride(format, width));
            for rect in damage {
                let target =
                    PixelsMut { bytes: memory.bytes_mut(), format, width, height, row_stride };
                convert_flipped(source.crop(rect), target.crop(flip(rect, height)));
            }
        })
    }

    /// The server copies from the segment while we draw the next frame. Returns what was sent.
    fn put_shared(
        &mut self,
        [width, height]: Size,
        damage: &[Rect],
    ) -> Option<Vec<shm::PutImageRequest>> {
        let segment = self.segment.as_ref()?;
        let request = |area: Rect| shm::PutImageRequest {
            drawable: self.id,
            gc: self.graphics,
            total_width: width as u16,
            total_height: height as u16,
            src_x: area.left as u16,
            src_y: area.bottom as u16,
            src_width: area.width() as u16,
            src_height: area.height() as u16,
            dst_x: area.left as i16,
            dst_y: area.bottom as i16,
            depth: self.depth,
            format: ImageFormat::Z_PIXMAP.into(),
            send_event: false,
            shmseg: segment.id,
            offset: 0,
        };
        let requests: Vec<_> = damage.iter().map(|&rect| request(flip(rect, height))).collect();
        for &request in &requests {
            self.server.connection.send_trait_request_without_reply(request).ok()?.ignore_error();
        }
        self.is_in_flight = true;
        Some(requests)
    }

    fn put_through_socket(
        &mut self,
        image: &ImageReader,
        source: Pixels,
        damage: &[Rect],
    ) -> Option<()> {
        let size = [source.width, source.height];
        let mut mirror = match self.mirror.take().filter(|mirror| mirror.size == size) {
            Some(mirror) => mirror,
            None => Mirror::new(Arc::clone(&self.server), self.id, self.depth, self.format, size)?,
        };
        mirror.update(self.graphics, image, source, damage)?;
        damage
            .iter()
            .try_for_each(|&rect| mirror.copy_to(self.graphics, self.id, flip(rect, size[1])))?;
        self.mirror = Some(mirror);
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

fn geometry(server: &Server, id: xproto::Drawable) -> Option<xproto::GetGeometryReply> {
    server.connection.get_geometry(id).ok()?.reply().ok()
}

impl Drawable for XDrawable {
    fn id(&self) -> usize {
        self.id as usize
    }

    fn size(&mut self) -> Result<Size> {
        let _guard = IgnoreSigpipe::new();
        let geometry = geometry(&self.server, self.id).ok_or(self.gone)?;
        self.is_in_flight = false;
        Ok([geometry.width.into(), geometry.height.into()])
    }

    fn present(&mut self, image: &ImageReader, damage: &[Rect], how: Presentation) -> Result<()> {
        let size = [image.layout.width, image.layout.height];
        self.prepare_frame(size)?;
        let _guard = IgnoreSigpipe::new();
        if let Some(write) = self.segment_writer(damage, how) {
            write(image);
            self.put_shared(size, damage).ok_or(self.gone)?;
        } else {
            let source = source(image, self.depth, how);
            self.put_through_socket(image, source, damage).ok_or(self.gone)?;
        }
        self.server.connection.flush().map_err(|_| self.gone)?;
        if !self.server.address.is_programs_connection() {
            // Nothing else orders our requests before the program's next ones.
            self.size()?;
        }
        Ok(())
    }

    fn can_promise(&mut self) -> bool {
        let _guard = IgnoreSigpipe::new();
        self.uses_shared_memory
            && self.server.address.is_programs_connection()
            && self.gate.is_ready(&self.server.connection)
    }

    fn promise(
        &mut self,
        size: Size,
        damage: &[Rect],
        how: Presentation,
    ) -> Result<Option<Delivery>> {
        self.prepare_frame(size)?;
        let _guard = IgnoreSigpipe::new();
        let Some(write) = self.segment_writer(damage, how) else { return Ok(None) };
        let Some(mut hold) = self.gate.hold(&self.server.connection) else { return Ok(None) };
        hold.held = self.put_shared(size, damage).ok_or(self.gone)?;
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
        self.mirror = None;
        if let Some(segment) = self.segment.take() {
            segment.detach(connection);
        }
        if let Ok(request) = connection.free_gc(self.graphics) {
            request.ignore_error();
        }
        connection.flush().ok();
    }
}
